#pragma once

#include <cstdint>

#include "learners/tree/cases.h"

namespace rowfeed::tree {

// About `most` of the cases. Classes get equal room, so that a rare one is kept whole, and weights make up for it.
Cases Thin(const Job& job, const Cases& cases, size_t most);

struct Fold {
  Cases training;
  Cases held_out;
};

// One round of a cross-validation. Cases are dealt at random, but each class evenly.
Fold FoldOf(const Job& job, const Cases& cases, int fold, int fold_count, uint64_t seed);

}  // namespace rowfeed::tree
