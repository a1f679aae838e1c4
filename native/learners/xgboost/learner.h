#pragma once

#include <string>

#include "rowfeed.h"

namespace rowfeed {

// Gradient-boosted trees by libxgboost. src/learners/xgboost/index.ts has its options. A model's bytes are XGBoost's
// UBJSON.
const rowfeed_learner* XgboostLearner();

// Throws unless `path` is a libxgboost that the learner can use.
void CheckXgboost(const std::string& path);

}  // namespace rowfeed
