#pragma once

#include "tree/grow.h"
#include "tree/model.h"

namespace rowfeed::tree {

// The errors to expect of unseen cases, given those on the training cases: the upper limit at a confidence factor.
class Pessimist {
 public:
  explicit Pessimist(double confidence);
  double Errors(double cases, double errors) const;

 private:
  double confidence_;
  double deviations_ = 0;  // of a normal variable, above which lies `confidence` of it
};

Tree Prune(const Job& job, Growth growth);

}  // namespace rowfeed::tree
