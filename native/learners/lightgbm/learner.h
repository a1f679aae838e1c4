#pragma once

#include "rowfeed.h"

namespace rowfeed::lightgbm {

// Gradient-boosted trees by lib_lightgbm. src/learners/lightgbm has its options. A model's bytes are LightGBM's text,
// which load() trusts, as LightGBM does: src/learners/lightgbm/forest.ts checks a file's first.
extern const rowfeed_learner_v2 kLearner;

}  // namespace rowfeed::lightgbm
