#pragma once

#include "rowfeed.h"

namespace rowfeed {

// The default learner: decision trees and rule sets. docs/decision-tree.md describes the method.
const rowfeed_learner* TreeLearner();

}  // namespace rowfeed
