#pragma once

#include "learners/tree/cases.h"
#include "learners/tree/merit.h"

namespace rowfeed::tree {

// Whether a column seems, from a sample of its rows, to hold only whole numbers.
bool HoldsWholeNumbers(const Job& job, int64_t column);

// A threshold near the middle of the split's gap that is short to print, and that parts float32 cells as the gap does.
double PlaceThreshold(const Split& split, int32_t column_type, bool whole_numbers);

// Sets the range over which a fuzzy threshold blends its branches.
void SetBlend(const Job& job, const Cases& cases, Test& test);

}  // namespace rowfeed::tree
