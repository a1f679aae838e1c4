#pragma once

#include "rowfeed.h"

namespace rowfeed::liblinear {

// A linear model fitted by LIBLINEAR. src/learners/liblinear has its options. Only training needs the library.
extern const rowfeed_learner_v2 kLearner;

}  // namespace rowfeed::liblinear
