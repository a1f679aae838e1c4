#pragma once

#include <cstdint>
#include <vector>

#include "learners/tree/cases.h"
#include "learners/tree/grow.h"
#include "learners/tree/model.h"

namespace rowfeed::tree {

// How many trees winnowing grows.
constexpr int kWinnowingTrees = 4;

// Takes the predictors that do not help out of `predictors`, and returns them.
std::vector<int64_t> Winnow(const Job& job, const Cells& cells, const Model& model, const Cases& cases,
                            std::vector<int64_t>& predictors, const Progress& progress);

}  // namespace rowfeed::tree
