// Passes over the table, which hold only a window of it for each worker.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "learners/tree/cases.h"
#include "learners/tree/row.h"

namespace rowfeed::tree {

// The exact cells of a run of cases, column by column.
struct Window {
  size_t first;  // among the cases; a multiple of kWordBits
  size_t count;
  const double* cells;

  // By its index among the columns that were asked for.
  const double* Column(size_t index) const { return cells + index * count; }
};

// Windows come in no order, on any worker.
void ForEachWindow(const Job& job, const Cases& cases, const std::vector<int64_t>& columns, const Progress& progress,
                   const std::function<void(const Window& window, int worker)>& visit);

// The same for several lists of columns in turn, so that a window of a wide table can have many rows.
void ForEachStrip(const Job& job, const Cases& cases, const std::vector<std::vector<int64_t>>& strips,
                  const Progress& progress,
                  const std::function<void(const Window& window, size_t strip, int worker)>& visit);

// Calls visit(index among the cases, row, worker). `columns` must ascend.
template <typename Visit>
void ForEachRow(const Job& job, const Cases& cases, const std::vector<int64_t>& columns, const Progress& progress,
                Visit&& visit) {
  ForEachWindow(job, cases, columns, progress, [&](const Window& window, int worker) {
    constexpr size_t kRowsBetweenChecks = 256;
    const std::vector<int64_t> places = PlacesOf(columns, static_cast<int64_t>(window.count));
    for (size_t index = 0; index < window.count; ++index) {
      if (index % kRowsBetweenChecks == 0) job.workers.Check();
      visit(window.first + index, Row{window.cells + index, places.data()}, worker);
    }
  });
}

}  // namespace rowfeed::tree
