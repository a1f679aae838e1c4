#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "learners/tree/bits.h"
#include "learners/tree/row.h"

namespace rowfeed::tree {

struct Condition;
struct Rule;

// Rules out, 64 at a time, most of the rules that a row does not meet. It never rules out one that the row meets.
class RuleSieve {
 public:
  RuleSieve() = default;
  explicit RuleSieve(const std::vector<Rule>& rules);

  // Leaves a bit set for each rule that the row may meet.
  void Sift(Row row, Bits& candidates) const;

 private:
  // One of the most tested columns, cut into ranges. Missing cells have a range of their own, the last.
  struct Layer {
    int64_t column;
    std::vector<double> cuts;  // each ends a range
    Bits masks;                // for each range, the rules that a cell in it may meet

    size_t RangeOf(double cell) const;
    std::vector<bool> RangesThatMayMeet(const Condition& condition) const;
  };

  Bits all_;
  std::vector<Layer> layers_;
};

}  // namespace rowfeed::tree
