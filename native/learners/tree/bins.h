#pragma once

#include <cstdint>
#include <vector>

#include "learners/tree/cases.h"
#include "platform/system.h"

namespace rowfeed::tree {

// Columns are screened a panel at a time, one in each vector lane.
constexpr int kLanes = 32;
constexpr int kBins = 32;
constexpr int kMissingBin = kBins - 1;

struct Panel {
  bool unordered;
  std::vector<int64_t> columns;  // at most kLanes
};

// The table again with a byte for each cell: the quantile of a number, or the level of a category.
// It has no panels where the table is so small or narrow that screening would save nothing.
class Bins {
 public:
  Bins(const Job& job, const std::vector<int64_t>& predictors);

  const std::vector<Panel>& panels() const { return panels_; }
  // Predictors that are in no panel, and so are always searched exactly.
  const std::vector<int64_t>& unscreened() const { return unscreened_; }
  const uint8_t* At(int64_t row, int64_t panel) const { return bytes_.as<uint8_t>() + row * stride_ + panel * kLanes; }

 private:
  void Fill(const Job& job);

  std::vector<Panel> panels_;
  std::vector<int64_t> unscreened_;
  int64_t stride_ = 0;
  Pages bytes_;
};

}  // namespace rowfeed::tree
