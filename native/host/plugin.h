#pragma once

#include <string>

#include "rowfeed.h"

namespace rowfeed {

// The learner of a plug-in of any version, checked against rowfeed.h. What its version lacks is 0 or null.
rowfeed_learner_v2 LoadPlugin(const std::string& path);

}  // namespace rowfeed
