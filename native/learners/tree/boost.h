#pragma once

#include "learners/tree/cases.h"
#include "learners/tree/cells.h"
#include "learners/tree/grow.h"
#include "learners/tree/model.h"

namespace rowfeed::tree {

// Makes the model's classifiers, one for each trial, each with more weight on the cases that the others get wrong.
void Boost(const Job& job, const Cells& cells, Cases cases, double leaf_price, Model& model, const Progress& progress);

}  // namespace rowfeed::tree
