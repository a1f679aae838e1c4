#include "learners/tree/bins.h"

#include <algorithm>
#include <array>
#include <limits>

#include "platform/cpu.h"

namespace rowfeed::tree {
namespace {

constexpr int64_t kMostCellsUnscreened = 1 << 19;
constexpr size_t kMostColumnsUnscreened = 4;
constexpr int64_t kQuantileSample = 2048;
constexpr int64_t kCellsInTask = 1 << 18;

// A cell's bin is the number of its lane's edges that lie below it.
using Edges = std::array<std::array<float, kLanes>, kMissingBin - 1>;

// Gives each bin an equal share of the values that are left, so that a common value wastes no bins.
void SetQuantiles(std::vector<float>& values, int lane, Edges& edges) {
  std::sort(values.begin(), values.end());
  auto start = values.begin();
  for (int bin = 0; bin < kMissingBin - 1; ++bin) {
    if (start == values.end()) {
      edges[bin][lane] = std::numeric_limits<float>::infinity();
      continue;
    }
    const auto last = start + (values.end() - start - 1) / (kMissingBin - bin);
    const auto run = std::lower_bound(start, last, *last);
    // A value that would overfill this bin starts the next, or the rarer ones below it could not be told from it.
    const bool common = std::upper_bound(last, values.end(), *last) - run > last - start;
    edges[bin][lane] = common && run != start ? run[-1] : *last;
    start = std::upper_bound(start, values.end(), edges[bin][lane]);
  }
}

Edges EdgesOf(const Job& job, const Panel& panel) {
  Edges edges{};
  if (panel.unordered) {
    for (size_t bin = 0; bin < edges.size(); ++bin) edges[bin].fill(static_cast<float>(bin));
    return edges;
  }
  std::array<std::vector<float>, kLanes> samples;
  const int64_t count = std::min(job.table.row_count, kQuantileSample);
  const double spacing = static_cast<double>(job.table.row_count) / static_cast<double>(count);
  for (int64_t i = 0; i < count; ++i) {
    const auto row = static_cast<int64_t>((static_cast<double>(i) + Draw(0, i)) * spacing);
    const float* cells = job.Row(std::min(row, job.table.row_count - 1));
    for (size_t lane = 0; lane < panel.columns.size(); ++lane) {
      if (!std::isnan(cells[panel.columns[lane]])) samples[lane].push_back(cells[panel.columns[lane]]);
    }
  }
  for (int lane = 0; lane < kLanes; ++lane) SetQuantiles(samples[lane], lane, edges);
  return edges;
}

// Plain loops over lanes, which the compiler turns into the vector instructions of the function that they land in.
[[gnu::always_inline]] inline void BinLanes(const float* cells, const Edges& edges, uint8_t* out) {
  std::array<int32_t, kLanes> bins;
  for (int lane = 0; lane < kLanes; ++lane) bins[lane] = std::isnan(cells[lane]) ? kMissingBin : 0;
  for (const auto& edge : edges) {
#pragma GCC unroll 1
    for (int lane = 0; lane < kLanes; ++lane) bins[lane] += cells[lane] > edge[lane] ? 1 : 0;
  }
  for (int lane = 0; lane < kLanes; ++lane) out[lane] = static_cast<uint8_t>(bins[lane]);
}

void BinPortable(const float* cells, const Edges& edges, uint8_t* out) { BinLanes(cells, edges, out); }

#if ROWFEED_HAS_AVX2_PATH
ROWFEED_AVX2 void BinAvx2(const float* cells, const Edges& edges, uint8_t* out) { BinLanes(cells, edges, out); }
#endif

auto ChooseBinner() {
#if ROWFEED_HAS_AVX2_PATH
  if (UseAvx2()) return &BinAvx2;
#endif
  return &BinPortable;
}

}  // namespace

Bins::Bins(const Job& job, const std::vector<int64_t>& predictors) {
  if (predictors.size() <= kMostColumnsUnscreened ||
      job.table.row_count * static_cast<int64_t>(predictors.size()) <= kMostCellsUnscreened) {
    unscreened_ = predictors;
    return;
  }
  for (const bool unordered : {false, true}) {
    for (const int64_t column : predictors) {
      if (job.IsUnordered(column) != unordered) continue;
      if (unordered && job.table.columns[column].level_count > kMissingBin) {
        unscreened_.push_back(column);
        continue;
      }
      if (panels_.empty() || panels_.back().unordered != unordered || panels_.back().columns.size() == kLanes) {
        panels_.push_back({unordered, {}});
      }
      panels_.back().columns.push_back(column);
    }
  }
  if (!panels_.empty()) Fill(job);
}

void Bins::Fill(const Job& job) {
  const auto panel_count = static_cast<int64_t>(panels_.size());
  stride_ = panel_count * kLanes;
  bytes_ = Pages(job.table.row_count * stride_);
  std::vector<Edges> edges(panel_count);
  job.workers.ForEach(panel_count, [&](int64_t panel, int) { edges[panel] = EdgesOf(job, panels_[panel]); });

  const auto bin_lanes = ChooseBinner();
  const int64_t rows_in_task = kCellsInTask / stride_ + 1;
  job.workers.ForEach(job.table.row_count / rows_in_task + 1, [&](int64_t task, int) {
    std::vector<float> cells(stride_);
    for (int64_t row = task * rows_in_task; row < std::min(job.table.row_count, (task + 1) * rows_in_task); ++row) {
      const float* source = job.Row(row);
      for (int64_t panel = 0; panel < panel_count; ++panel) {
        float* lane = &cells[panel * kLanes];
        for (const int64_t column : panels_[panel].columns) *lane++ = source[column];
      }
      for (int64_t panel = 0; panel < panel_count; ++panel) {
        bin_lanes(&cells[panel * kLanes], edges[panel], bytes_.as<uint8_t>() + row * stride_ + panel * kLanes);
      }
    }
  });
}

}  // namespace rowfeed::tree
