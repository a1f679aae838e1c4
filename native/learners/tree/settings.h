#pragma once

#include <cstdint>
#include <vector>

#include "learners/tree/model.h"
#include "rowfeed.h"

namespace rowfeed::tree {

// The options of decisionTree(), which src/learners/tree/options.ts checks and gives defaults.
struct Settings {
  explicit Settings(const rowfeed_option* options);

  double min_cases;
  double confidence;
  bool subset;
  bool global_pruning;
  bool fuzzy_threshold;
  bool rules;
  int64_t bands;  // 0 for none
  int64_t trials;
  bool early_stopping;
  bool winnow;
  double sample;  // 0 for none
  uint64_t seed;
  std::vector<Cost> costs;
};

}  // namespace rowfeed::tree
