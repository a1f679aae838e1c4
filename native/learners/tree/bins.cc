#include "learners/tree/bins.h"

#include <algorithm>
#include <utility>

#include "learners/tree/pull.h"

namespace rowfeed::tree {
namespace {

constexpr size_t kMostCellsUnscreened = 1 << 19;
constexpr size_t kMostColumnsUnscreened = 4;
// So short a column takes little more memory than its ranges would.
constexpr size_t kMostCasesWithoutRanges = 1024;
constexpr size_t kQuantileSample = 2048;
// Bounds what each worker holds while a very wide table is binned.
constexpr int64_t kPlacesInPass = 32 * int64_t{kLanes};
constexpr Range kEmpty{DBL_MAX, -DBL_MAX};

// One case from each of so many equal runs.
Cases SampleOf(const Cases& cases) {
  Cases sample(std::min(cases.size(), kQuantileSample));
  const double spacing = static_cast<double>(cases.size()) / static_cast<double>(sample.size());
  for (size_t run = 0; run < sample.size(); ++run) {
    const auto at = static_cast<size_t>((static_cast<double>(run) + Draw(0, run)) * spacing);
    sample[run] = cases[std::min(at, cases.size() - 1)];
  }
  return sample;
}

std::vector<Quantiles> QuantilesOf(const Job& job, const Cases& cases, const std::vector<int64_t>& columns) {
  const Cases sample = SampleOf(cases);
  std::vector<std::vector<double>> samples(columns.size(), std::vector<double>(sample.size()));
  ForEachWindow(job, sample, columns, NoProgress, [&](const Window& window, int) {
    for (size_t index = 0; index < columns.size(); ++index)
      std::copy_n(window.Column(index), window.count, &samples[index][window.first]);
  });
  std::vector<Quantiles> quantiles(columns.size());
  job.workers.ForEach(static_cast<int64_t>(columns.size()), [&](int64_t index, int) {
    if (job.IsUnordered(columns[index])) return;
    std::vector<double>& cells = samples[index];
    cells.erase(std::remove_if(cells.begin(), cells.end(), [](double cell) { return std::isnan(cell); }), cells.end());
    quantiles[index] = Quantiles(std::move(cells));
  });
  return quantiles;
}

// Levels get a group each where there are enough, so that they can be screened.
void BinLevels(const double* cells, size_t count, int64_t level_count, uint8_t* bins) {
  const int step = level_count <= kMissingGroup ? kBinsInGroup : 1;
  for (size_t at = 0; at < count; ++at)
    bins[at] = static_cast<uint8_t>(std::isnan(cells[at]) ? kMissingBin : static_cast<int>(cells[at]) * step);
}

void Widen(Range& range, double least, double most) {
  range = {std::min(range.least, least), std::max(range.most, most)};
}

void WidenToHold(const double* cells, const uint8_t* bins, size_t count, Ranges& ranges) {
  for (size_t at = 0; at < count; ++at) {
    Range& range = ranges[bins[at]];
    if (cells[at] < range.least || cells[at] > range.most) Widen(range, cells[at], cells[at]);
  }
}

// From columns of `count` bins to the cases' rows, which lie `stride` apart.
void Transpose(const uint8_t* bins, size_t width, const Case* cases, size_t count, uint8_t* rows, int64_t stride) {
  constexpr size_t kAhead = 8;
  for (size_t at = 0; at < count; ++at) {
    __builtin_prefetch(rows + cases[std::min(at + kAhead, count - 1)].row * stride + width - 1, 1);
    uint8_t* row = rows + cases[at].row * stride;
#pragma GCC unroll 8
    for (size_t lane = 0; lane < width; ++lane) row[lane] = bins[lane * count + at];
  }
}

// From what each worker saw of the column at `index`.
Ranges Joined(const std::vector<std::vector<Ranges>>& seen, size_t index) {
  Ranges ranges;
  double top = -DBL_MAX;
  for (int bin = 0; bin < kBins; ++bin) {
    Range range = kEmpty;
    for (const std::vector<Ranges>& own : seen) {
      if (!own.empty()) Widen(range, own[index][bin].least, own[index][bin].most);
    }
    ranges[bin] = range.least > range.most ? Range{top, top} : Range{Finite(range.least), Finite(range.most)};
    top = ranges[bin].most;
  }
  return ranges;
}

}  // namespace

Bins::Bins(const Job& job, const Cases& cases, const std::vector<int64_t>& predictors, const Progress& progress)
    : places_(job.table.column_count, -1) {
  if (predictors.size() <= kMostColumnsUnscreened || cases.size() * predictors.size() <= kMostCellsUnscreened) {
    unscreened_ = predictors;
    return;
  }
  for (const bool unordered : {false, true}) {
    for (const int64_t column : predictors) {
      if (job.IsUnordered(column) != unordered) continue;
      if (unordered && job.table.columns[column].level_count > kMissingGroup) {
        unscreened_.push_back(column);
        continue;
      }
      if (panels_.empty() || panels_.back().unordered != unordered || panels_.back().columns.size() == kLanes) {
        panels_.push_back({unordered, {}});
        stride_ += kLanes;
      }
      places_[column] = stride_ - kLanes + static_cast<int64_t>(panels_.back().columns.size());
      panels_.back().columns.push_back(column);
    }
  }
  for (const int64_t column : unscreened_) {
    if (job.table.columns[column].level_count <= kMissingBin) places_[column] = stride_++;
  }
  bytes_ = Pages(job.table.row_count * stride_);
  if (cases.size() > kMostCasesWithoutRanges) ranges_.resize(stride_);

  std::vector<std::vector<int64_t>> passes((stride_ + kPlacesInPass - 1) / kPlacesInPass);
  for (const int64_t column : predictors) {
    if (places_[column] >= 0) passes[places_[column] / kPlacesInPass].push_back(column);
  }
  for (std::vector<int64_t>& columns : passes)
    std::sort(columns.begin(), columns.end(), [&](int64_t a, int64_t b) { return places_[a] < places_[b]; });
  Steps steps(progress, static_cast<double>(passes.size()));
  for (const std::vector<int64_t>& columns : passes) Fill(job, cases, columns, steps.Next(1));
}

// `columns` are in the order of their places. They are read a panel's width at a time, which stays in the cache.
void Bins::Fill(const Job& job, const Cases& cases, const std::vector<int64_t>& columns, const Progress& progress) {
  const std::vector<Quantiles> quantiles = QuantilesOf(job, cases, columns);
  std::vector<std::vector<int64_t>> strips;
  std::vector<size_t> starts;  // of each strip among the columns
  for (size_t index = 0; index < columns.size(); ++index) {
    if (places_[columns[index]] % kLanes == 0) {
      strips.emplace_back();
      starts.push_back(index);
    }
    strips.back().push_back(columns[index]);
  }
  Ranges none;
  none.fill(kEmpty);
  std::vector<std::vector<Ranges>> seen(job.workers.size());
  ForEachStrip(job, cases, strips, progress, [&](const Window& window, size_t strip, int worker) {
    seen[worker].resize(columns.size(), none);
    const size_t count = window.count;
    const size_t width = strips[strip].size();
    std::vector<uint8_t> bins(count * width);
    for (size_t lane = 0; lane < width; ++lane) {
      const size_t index = starts[strip] + lane;
      if (job.IsUnordered(columns[index])) {
        BinLevels(window.Column(lane), count, job.table.columns[columns[index]].level_count, &bins[lane * count]);
      } else {
        quantiles[index].Bin(window.Column(lane), count, &bins[lane * count]);
      }
      WidenToHold(window.Column(lane), &bins[lane * count], count, seen[worker][index]);
    }
    Transpose(bins.data(), width, &cases[window.first], count, bytes_.as<uint8_t>() + places_[strips[strip][0]],
              stride_);
  });
  if (ranges_.empty()) return;
  for (size_t index = 0; index < columns.size(); ++index) ranges_[places_[columns[index]]] = Joined(seen, index);
}

std::vector<LaneBins> Bins::Gather(const Job& job, const Cases& cases, const std::vector<int64_t>& columns) const {
  constexpr size_t kAhead = 4;
  std::array<int64_t, kLanes> places{};
  for (size_t lane = 0; lane < columns.size(); ++lane) places[lane] = places_[columns[lane]];
  std::vector<LaneBins> lanes(cases.size());
  for (size_t at = 0; at < cases.size(); ++at) {
    job.workers.CheckAt(at);
    const uint8_t* row = At(cases[at].row, 0);
    const uint8_t* later = At(cases[std::min(at + kAhead, cases.size() - 1)].row, 0);
    LaneBins& own = lanes[at];
    for (size_t lane = 0; lane < kLanes; ++lane) {
      __builtin_prefetch(later + places[lane]);
      own[lane] = row[places[lane]];
    }
  }
  return lanes;
}

void Bins::Read(const Job& job, const Cases& cases, int64_t column, std::vector<uint8_t>& bins) const {
  // Each bin is in a cache line of its own, so they are fetched ahead.
  constexpr size_t kAhead = 32;
  const uint8_t* first = At(0, 0) + places_[column];
  const int64_t stride = stride_;
  const size_t count = cases.size();
  bins.resize(count);
  for (size_t at = 0; at < count; ++at) {
    job.workers.CheckAt(at);
    if (at + kAhead < count) __builtin_prefetch(first + cases[at + kAhead].row * stride);
    bins[at] = first[cases[at].row * stride];
  }
}

}  // namespace rowfeed::tree
