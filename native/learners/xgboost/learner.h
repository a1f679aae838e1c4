#pragma once

#include "rowfeed.h"

namespace rowfeed::xgboost {

// Gradient-boosted trees by libxgboost. src/learners/xgboost has its options. A model's bytes are XGBoost's UBJSON.
extern const rowfeed_learner_v2 kLearner;

}  // namespace rowfeed::xgboost
