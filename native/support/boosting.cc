#include "support/boosting.h"

#include <algorithm>
#include <cstdlib>
#include <numeric>
#include <sstream>
#include <string_view>

#include "support/support.h"

namespace rowfeed::support {

// OpenMP's threads spin at barriers, which on a small table or a busy machine costs more than they save.
int64_t ThreadsFor(const rowfeed_table& table, const rowfeed_host& host) {
  constexpr int64_t kLeastCellsPerThread = int64_t{1} << 14;
  return std::clamp<int64_t>(table.row_count * table.column_count / kLeastCellsPerThread, 1, host.threads);
}

Parameters ParametersOf(const rowfeed_option* options) {
  constexpr std::string_view kPrefix = "param:";
  Parameters parameters;
  for (; options->name != nullptr; ++options) {
    const std::string_view name = options->name;
    if (name.substr(0, kPrefix.size()) == kPrefix) parameters.emplace_back(name.substr(kPrefix.size()), options->text);
  }
  return parameters;
}

const char* ParameterNamed(const Parameters& parameters, const std::string& name) {
  for (const auto& [own_name, text] : parameters) {
    if (own_name == name) return text.c_str();
  }
  return nullptr;
}

// The weights are left as they are, since the trainer's other users would get another model from rescaled ones.
void CheckWeightScale(const rowfeed_table& table, const Parameters& parameters, const char* limit, double usual_limit,
                      const rowfeed_host& host) {
  constexpr double kNotableRows = 10;
  constexpr double kNotableShare = 0.25;
  if (table.weights == nullptr) return;
  const double* end = table.weights + table.row_count;
  const auto rows = static_cast<double>(table.row_count - std::count(table.weights, end, 0.0));
  const double mean = std::accumulate(table.weights, end, 0.0) / rows;
  const char* given = ParameterNamed(parameters, limit);
  const double least = given == nullptr ? usual_limit : std::strtod(given, nullptr);
  const double rows_per_leaf = least / mean;
  if (mean >= 1 || rows_per_leaf < std::min(kNotableRows * std::max(least, 1.0), kNotableShare * rows)) return;
  std::ostringstream message;
  message << "The weights average " << mean << ", so " << limit << " = " << least << " is the weight of "
          << rows_per_leaf << " rows, and the trees may learn little or nothing. Multiply the weights by " << 1 / mean
          << ", so that they average 1.";
  host.warn(host.context, message.str().c_str());
}

void RunRounds(const rowfeed_option* options, const rowfeed_host& host, const std::function<void(int)>& boost) {
  const int rounds = static_cast<int>(NumberNamed(options, "rounds"));
  host.progress(host.context, 0, rounds);
  for (int round = 0; round < rounds; ++round) {
    ThrowIfCancelled(host);
    boost(round);
    host.progress(host.context, round + 1, rounds);
  }
}

}  // namespace rowfeed::support
