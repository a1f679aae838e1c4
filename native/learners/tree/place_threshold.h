#pragma once

#include <cstdint>
#include <vector>

#include "learners/tree/merit.h"

namespace rowfeed::tree {

// A threshold near the middle of the split's gap that is short to print.
double PlaceThreshold(const Split& split, int32_t column_type, bool whole_numbers);

// Sets the range over which a fuzzy threshold blends its branches, from the node's cells.
void SetBlend(const std::vector<double>& cells, Test& test);

}  // namespace rowfeed::tree
