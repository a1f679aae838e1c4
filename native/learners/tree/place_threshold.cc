#include "learners/tree/place_threshold.h"

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <optional>

namespace rowfeed::tree {
namespace {

constexpr int64_t kWholeNumberSample = 256;
// A day, an hour, ten minutes, a minute and a second.
constexpr std::array<double, 5> kTimeSteps{86'400'000, 3'600'000, 600'000, 60'000, 1000};

// The double nearest to digits x 10^exponent. The text has no decimal mark, so the locale cannot matter.
double Decimal(double digits, int exponent) {
  std::array<char, 48> text{};
  std::snprintf(text.data(), text.size(), "%.0fe%d", digits, exponent);
  return std::strtod(text.data(), nullptr) + 0.0;
}

class Gap {
 public:
  explicit Gap(const Split& split) : below_(split.below), above_(split.above) {}

  double Middle() const { return (below_ + above_) / 2; }
  double Width() const { return above_ - below_; }
  bool Parts(double threshold) const {
    return static_cast<float>(threshold) >= below_ && static_cast<float>(threshold) < above_;
  }
  bool IsCentral(double threshold) const { return std::abs(threshold - Middle()) <= Width() / 4 && Parts(threshold); }

  // The central number with the fewest digits.
  std::optional<double> Shortest(int least_exponent) const {
    const int widest = static_cast<int>(std::ceil(std::log10(Width())));
    for (int exponent = widest; exponent >= std::max(least_exponent, widest - 3); --exponent) {
      const double threshold = Decimal(std::round(Middle() / std::pow(10.0, exponent)), exponent);
      if (IsCentral(threshold)) return threshold;
    }
    return std::nullopt;
  }

  // The last whole number that takes the lower branch. It is exact even where float32 merges neighbours.
  double LastWhole() const {
    const double whole = std::floor(Middle());
    if (Parts(whole)) return whole;
    return Parts(whole - 1) ? whole - 1 : below_;
  }

  // Whether float32 is too coarse here for a round threshold to say truly which values take which branch.
  bool IsTight() const { return std::nextafter(static_cast<float>(below_), static_cast<float>(above_)) == above_; }

 private:
  double below_;
  double above_;
};

}  // namespace

bool HoldsWholeNumbers(const Job& job, int64_t column) {
  for (int64_t row = 0; row < job.table.row_count; row += job.table.row_count / kWholeNumberSample + 1) {
    const float cell = job.Row(row)[column];
    if (cell > std::floor(cell)) return false;
  }
  return true;
}

double PlaceThreshold(const Split& split, int32_t column_type, bool whole_numbers) {
  const Gap gap(split);
  if (column_type == ROWFEED_TYPE_TIMESTAMP && !gap.IsTight()) {
    for (const double step : kTimeSteps) {
      const double threshold = std::round(gap.Middle() / step) * step;
      if (gap.IsCentral(threshold)) return threshold;
    }
  }
  if (column_type != ROWFEED_TYPE_NUMBER) return gap.LastWhole();
  if (whole_numbers && split.below == std::floor(split.below) && split.above == std::floor(split.above)) {
    return gap.IsTight() ? gap.LastWhole() : gap.Shortest(0).value_or(gap.LastWhole());
  }
  return gap.Shortest(-64).value_or(split.below);
}

// Another sample would have put the cut some cases to one side: about the root of the number on that side.
void SetBlend(const Job& job, const Cases& cases, Test& test) {
  std::array<std::vector<float>, 2> sides;
  job.ForEachCell(cases, test.column, [&](const Case&, float cell) {
    if (!std::isnan(cell)) sides[test.BranchOf(cell)].push_back(cell);
  });
  const auto reach = [](std::vector<float>& cells, auto nearer) {
    const auto count = static_cast<double>(cells.size());
    const auto last = cells.begin() + static_cast<int64_t>(std::min(count - 1, std::sqrt(count)));
    std::nth_element(cells.begin(), last, cells.end(), nearer);
    return *last;
  };
  test.blend_from = reach(sides[0], std::greater<>());
  test.blend_to = reach(sides[1], std::less<>());
}

}  // namespace rowfeed::tree
