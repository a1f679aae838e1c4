#pragma once

#include <cstdint>
#include <vector>

#include "learners/xgboost/api.h"
#include "rowfeed.h"

namespace rowfeed::xgboost {

// "c" for each categorical feature, and "q" for each other.
std::vector<const char*> FeatureTypes(const rowfeed_table& table);

// What the matrices of one training have in common.
struct MatrixPlan {
  std::vector<const char*> types;
  int64_t max_bin;
  int64_t threads;
};

// XGBoost's binned copy of the table, or of its `rows` if those are given. With a `reference`, it takes that one's
// bins.
XgboostHandle QuantileMatrix(const XgboostApi& api, const rowfeed_table& table, const std::vector<int64_t>* rows,
                             void* reference, const MatrixPlan& plan, const rowfeed_host& host);

}  // namespace rowfeed::xgboost
