#include "learners/tree/threshold_split.h"

#include <algorithm>
#include <array>
#include <cstring>

namespace rowfeed::tree {
namespace {

constexpr uint32_t kSign = 0x80000000;
constexpr size_t kLeastForRadixSort = 96;

uint32_t KeyOf(float cell) {
  cell += 0.0F;  // makes -0 into 0
  uint32_t bits = 0;
  std::memcpy(&bits, &cell, sizeof bits);
  return (bits & kSign) != 0 ? ~bits : bits | kSign;
}

// The best cut never falls inside a run of one class (Fayyad and Irani, 1992). `cut` is the first entry above it.
bool IsInsideRun(const std::vector<Entry>& entries, size_t cut) {
  return cut >= 2 && cut + 1 < entries.size() && entries[cut - 1].label == entries[cut].label &&
         entries[cut - 2].key != entries[cut - 1].key && entries[cut].key != entries[cut + 1].key;
}

}  // namespace

float SortedColumn::CellOf(const Entry& entry) {
  const uint32_t bits = (entry.key & kSign) != 0 ? entry.key ^ kSign : ~entry.key;
  float cell = 0;
  std::memcpy(&cell, &bits, sizeof cell);
  return cell;
}

void SortedColumn::Read(const Job& job, const Cases& cases, int64_t column) {
  entries_.resize(cases.size());
  Entry* next = entries_.data();
  double known = 0;
  double missing = 0;
  uint32_t varying_bits = 0;
  job.ForEachCell(cases, column, [&](const Case& item, float cell) {
    if (std::isnan(cell)) {
      missing += item.weight;
      return;
    }
    known += item.weight;
    *next = {KeyOf(cell), item.weight, item.label};
    varying_bits |= next++->key ^ entries_[0].key;
  });
  entries_.resize(next - entries_.data());
  known_weight_ = known;
  missing_weight_ = missing;
  if (entries_.size() >= kLeastForRadixSort) {
    RadixSort(job.workers, varying_bits);
  } else if (varying_bits != 0) {
    std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) { return a.key < b.key; });
  }
}

void SortedColumn::RadixSort(const Workers& workers, uint32_t varying_bits) {
  spare_.resize(entries_.size());
  for (int shift = 0; shift < 32; shift += 8) {
    if (((varying_bits >> shift) & 0xff) == 0) continue;
    workers.Check();
    std::array<size_t, 256> starts{};
    for (const Entry& entry : entries_) ++starts[(entry.key >> shift) & 0xff];
    size_t total = 0;
    for (size_t& start : starts) start = (total += start) - start;
    for (const Entry& entry : entries_) spare_[starts[(entry.key >> shift) & 0xff]++] = entry;
    entries_.swap(spare_);
  }
}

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
    best.below = SortedColumn::CellOf(entries[cut - 1]);
    best.above = SortedColumn::CellOf(entries[cut]);
    best_lower = lower;
  }
  if (best_lower == 0) return {};
  best.margin = (double{best.above} - best.below) /
                (double{SortedColumn::CellOf(entries.back())} - SortedColumn::CellOf(entries[0]));
  const double missing = column.missing_weight();
  best.merit.gain -= ThresholdCharge(tried);
  best.merit.split_bits = XLogX(known + missing) - XLogX(missing) - XLogX(best_lower) - XLogX(known - best_lower);
  best.merit.branch_count = best.test.branch_count = 2;
  return best;
}

}  // namespace rowfeed::tree
