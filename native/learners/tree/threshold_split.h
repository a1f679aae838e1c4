#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "learners/tree/cases.h"
#include "learners/tree/merit.h"

namespace rowfeed::tree {

// The bits it takes to name one of the thresholds tried (Quinlan, 1996).
inline double ThresholdCharge(int64_t tried) { return std::log2(static_cast<double>(tried)); }

// A case's known cell. Keys sort as the cells do.
struct Entry {
  uint32_t key;
  float weight;
  Code label;
};

// One column of a node's cases, in order. It keeps its memory from one use to the next.
class SortedColumn {
 public:
  void Read(const Job& job, const Cases& cases, int64_t column);
  static float CellOf(const Entry& entry);

  const std::vector<Entry>& entries() const { return entries_; }
  double known_weight() const { return known_weight_; }
  double missing_weight() const { return missing_weight_; }

 private:
  void RadixSort(const Workers& workers, uint32_t varying_bits);

  std::vector<Entry> entries_;
  std::vector<Entry> spare_;
  double known_weight_ = 0;
  double missing_weight_ = 0;
};

// Finds the threshold with the most gain, trying every one.
class ThresholdSplitter {
 public:
  explicit ThresholdSplitter(const Job& job);
  Split Best(const SortedColumn& column);

 private:
  const Job& job_;
  ClassSums totals_;
  ClassSums moved_;  // to the lower side, since the last threshold that was rated
  std::vector<double> lower_;
  std::vector<double> terms_;  // each class's XLogX on both sides
};

}  // namespace rowfeed::tree
