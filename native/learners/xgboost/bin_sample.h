// Sketching every row is a third of the time that XGBoost takes to bin a table, and a sample gives bins as good.
#pragma once

#include <cstdint>
#include <vector>

#include "rowfeed.h"

namespace rowfeed::xgboost {

// Whether the table is large enough for a sample to save time that matters.
bool IsWorthSampling(const rowfeed_table& table, int64_t max_bin);

// The rows from which to find the bins, in ascending order: an even spread, and for each column the rows that first
// have its least value, its greatest, each of its categories, and each of its first `max_bin` distinct numbers.
std::vector<int64_t> BinSample(const rowfeed_table& table, int64_t max_bin, const rowfeed_host& host);

}  // namespace rowfeed::xgboost
