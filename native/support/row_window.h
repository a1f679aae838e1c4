#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "rowfeed.h"
#include "support/support.h"

namespace rowfeed::support {

// A run of rows as floats, which is all of the table that a learner that pulls has to hold.
class RowWindow {
 public:
  explicit RowWindow(const rowfeed_table& table) : RowWindow(table, PredictorsOf(table), int64_t{1} << 20) {}
  RowWindow(const rowfeed_table& table, std::vector<int64_t> columns, int64_t most_cells)
      : table_(table), columns_(std::move(columns)), most_cells_(most_cells) {}

  int64_t width() const { return static_cast<int64_t>(columns_.size()); }
  int64_t first() const { return first_; }
  int64_t count() const { return count_; }
  const float* row(int64_t index) const { return cells_.data() + index * width(); }

  void Rewind() { first_ = count_ = 0; }

  // Moves on to the next rows, if there are any.
  bool Advance() {
    first_ += count_;
    count_ = std::min(std::max<int64_t>(most_cells_ / width(), 1), table_.row_count - first_);
    cells_.resize(count_ * width());
    const rowfeed_request request{
        sizeof request,    first_,       count_, nullptr, width(), columns_.data(), ROWFEED_CELL_FLOAT,
        ROWFEED_ROW_MAJOR, cells_.data()};
    if (table_.read(table_.context, &request) != ROWFEED_OK) throw std::runtime_error("The rows cannot be read.");
    return count_ > 0;
  }

 private:
  const rowfeed_table& table_;
  std::vector<int64_t> columns_;
  int64_t most_cells_;
  std::vector<float> cells_;
  int64_t first_ = 0;
  int64_t count_ = 0;
};

// Calls visit(row, predictors' cells) for each row, in order.
template <typename Visit>
void ForEachRow(const rowfeed_table& table, const rowfeed_host& host, Visit visit) {
  for (RowWindow window(table); window.Advance();) {
    ThrowIfCancelled(host);
    for (int64_t index = 0; index < window.count(); ++index) visit(window.first() + index, window.row(index));
  }
}

}  // namespace rowfeed::support
