#pragma once

#include <string>

#include "rowfeed.h"

namespace rowfeed {

// A linear model fitted by LIBLINEAR. src/learners/liblinear/index.ts has its options. Only training needs the library.
const rowfeed_learner* LiblinearLearner();

// Throws unless `path` is a liblinear that the learner can use.
void CheckLiblinear(const std::string& path);

}  // namespace rowfeed
