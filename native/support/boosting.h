// What the adapters of XGBoost and LightGBM share.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "rowfeed.h"

namespace rowfeed::support {

// The threads that are worth starting for this table.
int64_t ThreadsFor(const rowfeed_table& table, const rowfeed_host& host);

// The name and text of each option "param:NAME", which goes to the trainer as it is.
using Parameters = std::vector<std::pair<std::string, std::string>>;
Parameters ParametersOf(const rowfeed_option* options);
// Null if it is not set.
const char* ParameterNamed(const Parameters& parameters, const std::string& name);

// Warns if the weights are so small that `limit`, the parameter for a leaf's least weight, keeps trees from growing.
void CheckWeightScale(const rowfeed_table& table, const Parameters& parameters, const char* limit, double usual_limit,
                      const rowfeed_host& host);

// Calls boost(round) for each of the option "rounds", with progress and cancellation.
void RunRounds(const rowfeed_option* options, const rowfeed_host& host, const std::function<void(int)>& boost);

}  // namespace rowfeed::support
