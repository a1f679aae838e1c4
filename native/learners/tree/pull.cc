#include "learners/tree/pull.h"

#include <algorithm>
#include <mutex>

#include "learners/tree/bits.h"
#include "support/row_window.h"

namespace rowfeed::tree {
namespace {

constexpr size_t kWindowCells = 1 << 19;
constexpr size_t kMostWindowRows = 4096;

}  // namespace

void ForEachWindow(const Job& job, const Cases& cases, const std::vector<int64_t>& columns, const Progress& progress,
                   const std::function<void(const Window& window, int worker)>& visit) {
  const size_t width = std::max<size_t>(columns.size(), 1);
  const size_t height = std::clamp(kWindowCells / width / kWordBits * kWordBits, kWordBits, kMostWindowRows);
  std::vector<std::vector<double>> cells(job.workers.size());
  std::mutex mutex;
  size_t done = 0;
  job.workers.ForEach(static_cast<int64_t>((cases.size() + height - 1) / height), [&](int64_t index, int worker) {
    const size_t first = index * height;
    std::vector<int64_t> rows(std::min(height, cases.size() - first));
    for (size_t at = 0; at < rows.size(); ++at) rows[at] = cases[first + at].row;
    cells[worker].resize(rows.size() * width);
    if (!columns.empty()) {
      support::ReadCells(job.table, 0, static_cast<int64_t>(rows.size()), rows.data(), columns, ROWFEED_COLUMN_MAJOR,
                         cells[worker].data());
    }
    visit({first, rows.size(), cells[worker].data()}, worker);
    const std::lock_guard lock(mutex);
    progress(static_cast<double>(done += rows.size()) / static_cast<double>(cases.size()));
  });
}

}  // namespace rowfeed::tree
