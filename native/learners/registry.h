#pragma once

#include <string_view>

#include "rowfeed.h"

namespace rowfeed {

const rowfeed_learner_v2& BuiltInLearner(std::string_view name);

}  // namespace rowfeed
