#include "learners/tree/pull.h"

#include <algorithm>
#include <mutex>

#include "learners/tree/bits.h"
#include "support/row_window.h"

namespace rowfeed::tree {
namespace {

constexpr size_t kWindowCells = 1 << 19;
// An odd number of cache lines keeps the columns from sharing cache sets.
constexpr size_t kMostWindowRows = 33 * kWordBits;

}  // namespace

void ForEachWindow(const Job& job, const Cases& cases, const std::vector<int64_t>& columns, const Progress& progress,
                   const std::function<void(const Window& window, int worker)>& visit) {
  ForEachStrip(job, cases, {columns}, progress,
               [&](const Window& window, size_t, int worker) { visit(window, worker); });
}

void ForEachStrip(const Job& job, const Cases& cases, const std::vector<std::vector<int64_t>>& strips,
                  const Progress& progress,
                  const std::function<void(const Window& window, size_t strip, int worker)>& visit) {
  size_t width = 1;
  for (const std::vector<int64_t>& columns : strips) width = std::max(width, columns.size());
  const size_t height = std::clamp(kWindowCells / width / kWordBits * kWordBits, kWordBits, kMostWindowRows);
  std::vector<std::vector<double>> cells(job.workers.size());
  std::mutex mutex;
  size_t done = 0;
  job.workers.ForEach(static_cast<int64_t>((cases.size() + height - 1) / height), [&](int64_t index, int worker) {
    const size_t first = index * height;
    std::vector<int64_t> rows(std::min(height, cases.size() - first));
    for (size_t at = 0; at < rows.size(); ++at) rows[at] = cases[first + at].row;
    cells[worker].resize(rows.size() * width);
    for (size_t strip = 0; strip < strips.size(); ++strip) {
      if (!strips[strip].empty())
        support::ReadCells(job.table, 0, static_cast<int64_t>(rows.size()), rows.data(), strips[strip],
                           ROWFEED_COLUMN_MAJOR, cells[worker].data());
      visit({first, rows.size(), cells[worker].data()}, strip, worker);
    }
    const std::lock_guard lock(mutex);
    progress(static_cast<double>(done += rows.size()) / static_cast<double>(cases.size()));
  });
}

}  // namespace rowfeed::tree
