#pragma once

#include <functional>
#include <vector>

#include "learners/tree/bins.h"
#include "learners/tree/cases.h"
#include "learners/tree/model.h"

namespace rowfeed::tree {

// A tree before pruning.
struct Growth {
  Tree tree;
  std::vector<double> gains;  // of each node's split in bits, net of every charge
};

// Told what share of a piece of work is done. Any thread may call it, but one at a time.
using Progress = std::function<void(double done)>;

// Grows a tree on the predictors of `bins`. A node with fewer errors than `least_errors` stays a leaf.
// The result does not depend on the number of workers.
Growth Grow(const Job& job, const Bins& bins, Cases cases, double least_errors, const Progress& progress);

}  // namespace rowfeed::tree
