#include "learners/tree/screen.h"

#include <algorithm>
#include <cstring>

#include "learners/tree/level_split.h"
#include "learners/tree/threshold_split.h"
#include "platform/cpu.h"

// Each loop over lanes here is written for the compiler to vectorize. It does so once for AVX2 and once for the
// baseline, with the same operations in the same order, so the results are equal to the bit.
#define ROWFEED_INLINE [[gnu::always_inline]] inline

namespace rowfeed::tree {
namespace {

constexpr int kMostSlots = 128;
// Subtraction can leave a trace of weight in an empty bin.
constexpr float kTrace = 1e-4F;

using Lanes = std::array<float, kLanes>;
using Table = std::array<Lanes, kBins>;

// XLogX to about 3e-6 times x, by a polynomial for the logarithm of the mantissa. Near 0 for a trace of either sign.
ROWFEED_INLINE float FastXLogX(float x) {
  int32_t bits = 0;
  std::memcpy(&bits, &x, sizeof bits);
  const auto exponent = static_cast<float>(((bits >> 23) & 0xff) - 127);
  bits = (bits & 0x7fffff) | 0x3f800000;
  float m = 0;
  std::memcpy(&m, &bits, sizeof m);
  m -= 1;
  return x * (exponent +
              m * (1.44253466F +
                   m * (-0.71803168F + m * (0.45714828F + m * (-0.27731977F + m * (0.12145107F + m * -0.02578427F))))));
}

struct Sums {
  Table weight{};  // in each bin, or for an ordered panel in it and those below it
  Table bits{};    // that labelling then takes: the cases in each bin, or on both sides of the cut above it
  Lanes known{};   // the weight of cases that have a value
  Lanes before{};  // bits to label them with no split
};

template <bool kUnordered>
ROWFEED_INLINE void SumLanes(const Histogram* histograms, const std::vector<int>& slots, Sums& __restrict sums) {
  for (const int slot : slots) {
    const Histogram& histogram = histograms[slot];
    Table weight;
    Lanes total{};
    for (int bin = 0; bin < kMissingBin; ++bin) {
#pragma GCC unroll 1
      for (int lane = 0; lane < kLanes; ++lane) {
        const auto cell = static_cast<float>(histogram[bin][lane]);
        total[lane] += cell;
        weight[bin][lane] = kUnordered ? cell : total[lane];
      }
    }
    for (int bin = 0; bin < kMissingBin; ++bin) {
      for (int lane = 0; lane < kLanes; ++lane) {
        const float part = weight[bin][lane];
        sums.weight[bin][lane] += part;
        sums.bits[bin][lane] -= kUnordered ? FastXLogX(part) : FastXLogX(part) + FastXLogX(total[lane] - part);
      }
    }
    for (int lane = 0; lane < kLanes; ++lane) {
      sums.weight[kMissingBin][lane] += static_cast<float>(histogram[kMissingBin][lane]);
      sums.known[lane] += total[lane];
      sums.before[lane] -= FastXLogX(total[lane]);
    }
  }
  for (int bin = 0; bin < kMissingBin; ++bin) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const float part = sums.weight[bin][lane];
      sums.bits[bin][lane] += kUnordered ? FastXLogX(part) : FastXLogX(part) + FastXLogX(sums.known[lane] - part);
    }
  }
  for (int lane = 0; lane < kLanes; ++lane) sums.before[lane] += FastXLogX(sums.known[lane]);
}

// Each lane's best split.
struct Best {
  Lanes gain{};
  Lanes split_bits{};
  Lanes choices{};  // the thresholds tried, or the levels present
};

ROWFEED_INLINE void BestThresholds(const Sums& sums, float min_cases, Best& __restrict best) {
  Lanes lower{};
  Lanes previous{};
  for (int bin = 0; bin < kMissingBin - 1; ++bin) {
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) {
      const float weight = sums.weight[bin][lane];
      const float gain = sums.before[lane] - sums.bits[bin][lane];
      const int allowed = static_cast<int>(weight >= min_cases) & static_cast<int>(weight - previous[lane] > kTrace) &
                          static_cast<int>(sums.known[lane] - weight >= min_cases);
      const auto better = static_cast<float>(allowed & static_cast<int>(gain > best.gain[lane]));
      best.gain[lane] = better * gain + (1 - better) * best.gain[lane];
      lower[lane] = better * weight + (1 - better) * lower[lane];
      best.choices[lane] += static_cast<float>(allowed);
      previous[lane] = weight;
    }
  }
  for (int lane = 0; lane < kLanes; ++lane) {
    best.split_bits[lane] = -FastXLogX(lower[lane]) - FastXLogX(sums.known[lane] - lower[lane]);
  }
}

ROWFEED_INLINE void BranchForEachLevel(const Sums& sums, Best& __restrict best) {
  best.gain = sums.before;
  for (int bin = 0; bin < kMissingBin; ++bin) {
    for (int lane = 0; lane < kLanes; ++lane) {
      best.gain[lane] -= sums.bits[bin][lane];
      best.split_bits[lane] -= FastXLogX(sums.weight[bin][lane]);
      best.choices[lane] += static_cast<float>(static_cast<int>(sums.weight[bin][lane] > kTrace));
    }
  }
}

ROWFEED_INLINE Best RateLanes(bool unordered, const Histogram* histograms, const std::vector<int>& slots,
                              float min_cases) {
  Sums sums;
  Best best;
  if (unordered) {
    SumLanes<true>(histograms, slots, sums);
    BranchForEachLevel(sums, best);
  } else {
    SumLanes<false>(histograms, slots, sums);
    BestThresholds(sums, min_cases, best);
  }
  for (int lane = 0; lane < kLanes; ++lane) {
    const float missing = sums.weight[kMissingBin][lane];
    best.split_bits[lane] += FastXLogX(sums.known[lane] + missing) - FastXLogX(missing);
  }
  return best;
}

#if ROWFEED_HAS_AVX2_PATH
ROWFEED_AVX2
#endif
Best RateWide(bool unordered, const Histogram* histograms, const std::vector<int>& slots, float min_cases) {
  return RateLanes(unordered, histograms, slots, min_cases);
}

}  // namespace

Screen::Screen(const Job& job, const Bins& bins)
    : job_(job), bins_(bins), slot_count_(std::min(job.ClassCount(), kMostSlots)), use_avx2_(UseAvx2()) {}

std::vector<int> Screen::SlotsOf(const std::vector<ClassWeight>& classes) const {
  std::vector<int> slots;
  slots.reserve(classes.size());
  for (const ClassWeight& entry : classes) slots.push_back(entry.label % kMostSlots);
  std::sort(slots.begin(), slots.end());
  slots.erase(std::unique(slots.begin(), slots.end()), slots.end());
  return slots;
}

void Screen::Count(const Cases& cases, int64_t panel, double sign, Histogram* histograms) const {
  constexpr size_t kAhead = 16;
  constexpr int kWord = 8;
  const size_t width = bins_.panels()[panel].columns.size();
  for (size_t i = 0; i < cases.size(); ++i) {
    job_.workers.CheckAt(i);
    if (i + kAhead < cases.size()) __builtin_prefetch(bins_.At(cases[i + kAhead].row, panel));
    const uint8_t* bins = bins_.At(cases[i].row, panel);
    const double weight = sign * cases[i].weight;
    Histogram& histogram = histograms[cases[i].label % kMostSlots];
    for (size_t first = 0; first < width; first += kWord) {
      for (size_t lane = first; lane < first + kWord; ++lane) histogram[bins[lane]][lane] += weight;
    }
  }
}

void Screen::Rate(int64_t panel, const Histogram* histograms, const std::vector<int>& slots, Merit* merits) const {
  const auto& [unordered, columns] = bins_.panels()[panel];
  const float min_cases = static_cast<float>(job_.settings.min_cases) - kTrace;
  const Best best = use_avx2_ ? RateWide(unordered, histograms, slots, min_cases)
                              : RateLanes(unordered, histograms, slots, min_cases);
  for (size_t lane = 0; lane < columns.size(); ++lane) {
    const auto choices = static_cast<int32_t>(best.choices[lane]);
    Merit& merit = merits[lane] = {columns[lane]};
    if (choices < (unordered ? 2 : 1)) continue;
    merit.branch_count = unordered ? choices : 2;
    merit.split_bits = best.split_bits[lane];
    merit.gain =
        best.gain[lane] - (unordered ? GroupingCharge(choices, choices, slots.size()) : ThresholdCharge(choices));
  }
}

}  // namespace rowfeed::tree
