#include "learners/tree/exact_cells.h"

#include <algorithm>
#include <new>

#include "support/row_window.h"

namespace rowfeed::tree {
namespace {

// Fetching one cell of the table takes about as long as reading this many in a run.
constexpr int64_t kFetchCost = 128;
// Columns are added up to the larger of these.
constexpr int64_t kMostAddedColumns = 12;
constexpr int64_t kMostAddedBytes = int64_t{32} << 20;
constexpr int64_t kCellsInRequest = 1 << 20;

// Whole columns, one after another.
template <typename Cell>
Pages ReadWhole(const Job& job, const std::vector<int64_t>& columns) {
  const int64_t rows = job.table.row_count;
  const auto width = static_cast<int64_t>(columns.size());
  Pages pages(rows * width * int64_t{sizeof(Cell)});
  const int64_t step = std::max<int64_t>(kCellsInRequest / rows, 1);
  for (int64_t index = 0; index < width; index += step) {
    const std::vector<int64_t> some(columns.begin() + index, columns.begin() + std::min(index + step, width));
    // Only a single column can be too long for one request.
    for (int64_t first = 0; first < rows; first += kCellsInRequest) {
      job.workers.Check();
      support::ReadCells(job.table, first, std::min(kCellsInRequest, rows - first), nullptr, some, ROWFEED_COLUMN_MAJOR,
                         pages.as<Cell>() + index * rows + first);
    }
  }
  return pages;
}

}  // namespace

ExactCells::ExactCells(const Job& job, const std::vector<int64_t>& needed)
    : job_(job), columns_(job.table.column_count) {
  std::vector<int64_t> numbers;
  std::vector<int64_t> levels;
  for (const int64_t column : needed) (job.table.columns[column].level_count > 0 ? levels : numbers).push_back(column);
  numbers_ = ReadWhole<double>(job, numbers);
  levels_ = ReadWhole<float>(job, levels);
  for (size_t index = 0; index < numbers.size(); ++index)
    columns_[numbers[index]].numbers = numbers_.as<double>() + index * job.table.row_count;
  for (size_t index = 0; index < levels.size(); ++index)
    columns_[levels[index]].levels = levels_.as<float>() + index * job.table.row_count;
  for (const int64_t column : needed) columns_[column].is_held = true;
}

std::vector<double> ExactCells::Fetch(int64_t column, const std::vector<int64_t>& rows) {
  Column& own = columns_[column];
  const auto count = static_cast<int64_t>(rows.size());
  if (!own.is_held) {
    // Once fetching has cost as much as reading the whole column would have.
    const int64_t price = job_.table.row_count / kFetchCost;
    const int64_t before = own.cells_fetched.fetch_add(count);
    if (before <= price && before + count > price) HoldIfRoom(column);
  }
  std::vector<double> cells(count);
  if (own.is_held) {
    for (int64_t at = 0; at < count; ++at) cells[at] = own.At(rows[at]);
  } else if (count > 0) {
    support::ReadCells(job_.table, 0, count, rows.data(), {column}, ROWFEED_COLUMN_MAJOR, cells.data());
  }
  return cells;
}

void ExactCells::HoldIfRoom(int64_t column) {
  const std::lock_guard lock(mutex_);
  const int64_t most = std::max(kMostAddedColumns, kMostAddedBytes / (job_.table.row_count * int64_t{sizeof(double)}));
  if (static_cast<int64_t>(added_.size()) >= most) return;
  try {
    added_.push_back(ReadWhole<double>(job_, {column}));
  } catch (const std::bad_alloc&) {
    return;  // it would only have saved time
  }
  columns_[column].numbers = added_.back().as<double>();
  columns_[column].is_held = true;
}

}  // namespace rowfeed::tree
