#include "learners/registry.h"

#include <string>

#include "base/error.h"
#include "learners/liblinear/learner.h"
#include "learners/lightgbm/learner.h"
#include "learners/tree/learner.h"
#include "learners/xgboost/learner.h"

namespace rowfeed {

const rowfeed_learner_v2& BuiltInLearner(std::string_view name) {
  for (const rowfeed_learner_v2* learner :
       {&tree::kLearner, &xgboost::kLearner, &lightgbm::kLearner, &liblinear::kLearner}) {
    if (name == learner->base.name) return *learner;
  }
  throw Error("INTERNAL", "No learner is named " + std::string(name) + ".");
}

}  // namespace rowfeed
