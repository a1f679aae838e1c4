#include "learners/tree/threshold_split.h"

namespace rowfeed::tree {
namespace {

// The best cut never falls inside a run of one class (Fayyad and Irani, 1992). `cut` is the first entry above it.
bool IsInsideRun(const std::vector<Entry>& entries, size_t cut) {
  return cut >= 2 && cut + 1 < entries.size() && entries[cut - 1].label == entries[cut].label &&
         entries[cut - 2].key != entries[cut - 1].key && entries[cut].key != entries[cut + 1].key;
}

}  // namespace

ThresholdSplitter::ThresholdSplitter(const Job& job)
    : job_(job),
      totals_(job.ClassCount()),
      moved_(job.ClassCount()),
      lower_(job.ClassCount()),
      terms_(job.ClassCount()) {}

Split ThresholdSplitter::Best(const SortedColumn& column) {
  const std::vector<Entry>& entries = column.entries();
  const double known = column.known_weight();
  totals_.Clear();
  moved_.Clear();
  for (const Entry& entry : entries) totals_.Add(entry.label, entry.weight);
  double term_sum = 0;
  for (const Code label : totals_.present()) {
    lower_[label] = 0;
    term_sum += terms_[label] = XLogX(totals_[label]);
  }
  const double bits_before = XLogX(known) - term_sum;

  Split best;
  size_t best_cut = 0;
  double best_lower = 0;
  double lower = 0;
  int64_t tried = 0;
  for (size_t cut = 1; cut < entries.size(); ++cut) {
    job_.workers.CheckAt(cut);
    moved_.Add(entries[cut - 1].label, entries[cut - 1].weight);
    lower += entries[cut - 1].weight;
    if (entries[cut - 1].key == entries[cut].key || !job_.IsEnough(lower)) continue;
    if (!job_.IsEnough(known - lower)) break;
    // A run's end may be out of reach of minCases, so the first and last cuts allowed are always rated.
    if (++tried > 1 && IsInsideRun(entries, cut) && job_.IsEnough(known - lower - entries[cut].weight)) continue;
    for (const Code label : moved_.present()) {
      lower_[label] += moved_[label];
      const double term = XLogX(lower_[label]) + XLogX(totals_[label] - lower_[label]);
      term_sum += term - terms_[label];
      terms_[label] = term;
    }
    moved_.Clear();
    const double gain = bits_before - (XLogX(lower) + XLogX(known - lower) - term_sum);
    if (gain <= best.merit.gain) continue;
    best.merit.gain = gain;
    best_cut = cut;
    best_lower = lower;
  }
  if (best_lower == 0) return {};
  best.below = SortedColumn::CellOf(entries[best_cut - 1]);
  best.above = column.LeastOf(entries[best_cut]);
  // In halves, whose differences cannot overflow.
  best.margin = (best.above / 2 - best.below / 2) /
                (SortedColumn::CellOf(entries.back()) / 2 - SortedColumn::CellOf(entries[0]) / 2);
  const double missing = column.missing_weight();
  best.merit.gain -= ThresholdCharge(tried);
  best.merit.split_bits = XLogX(known + missing) - XLogX(missing) - XLogX(best_lower) - XLogX(known - best_lower);
  best.merit.branch_count = best.test.branch_count = 2;
  return best;
}

}  // namespace rowfeed::tree
