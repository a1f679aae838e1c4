#pragma once

#include "learners/tree/cases.h"
#include "learners/tree/model.h"

namespace rowfeed::tree {

// Turns the tree that was grown on these cases into a small set of simplified rules.
Classifier MakeRules(const Job& job, const Tree& tree, const Cases& cases, const Progress& progress);

}  // namespace rowfeed::tree
