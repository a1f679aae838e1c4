#include "checks/scanned.h"

#include <algorithm>
#include <cmath>

#include "base/batch.h"
#include "checks/expect.h"
#include "text/print_number.h"
#include "text/row_cutter.h"

namespace rowfeed::checks {
namespace {

constexpr int64_t kLongestField = int64_t{1} << 20;
// A looked-up text is given a small multiple of this. No plain number is so small, so a cell shows which it holds.
constexpr double kCodeUnit = 0x1p-1074;

class BlockReader {
 public:
  BlockReader(const Dialect& dialect, const std::vector<Scanner::Mode>& modes)
      : modes_(modes),
        width_(static_cast<int64_t>(modes.size())),
        scanner_(dialect, Plan(), width_, kLongestField, {{2}, true}) {}

  bool Read(std::string_view block, int64_t most_rows, Rows& rows) {
    const std::vector<char> input = Padded(block, kPadding, '"');
    std::vector<double> cells(most_rows * width_);
    std::vector<double> row_starts(most_rows);
    std::vector<char> text(block.size() + cells.size() * sizeof(TextLength));
    const Scanner::Result result = scanner_.Scan(input.data(), static_cast<int64_t>(block.size()),
                                                 {cells.data(), row_starts.data(), most_rows, text.data()});
    if (result.error.kind != SyntaxError::kNone) return false;

    EXPECT(result.unknown.texts.size() == scanner_.known.unresolved());
    std::vector<double> codes;
    for (int64_t index = 0; index < result.unknown.texts.size(); ++index) {
      texts_.emplace_back(result.unknown.texts[index]);
      codes.push_back(static_cast<double>(texts_.size()) * kCodeUnit);
    }
    scanner_.known.Resolve(codes.data(), cells.data());

    const Batch batch{cells.data(), result.rows, width_, text.data()};
    for (int64_t row = 0; row < batch.rows; ++row) {
      rows.emplace_back();
      for (int64_t field = 0; field < width_; ++field) rows.back().push_back(CellText(batch, row, field));
    }
    return true;
  }

 private:
  std::vector<Scanner::FieldPlan> Plan() const {
    std::vector<Scanner::FieldPlan> plan(width_);
    for (int64_t field = 0; field < width_; ++field) plan[field] = {modes_[field], field};
    return plan;
  }

  std::string CellText(const Batch& batch, int64_t row, int64_t field) const {
    const double cell = batch.row(row)[field];
    if (std::isnan(cell)) return "";
    if (modes_[field] == Scanner::Mode::kText) return std::string(batch.TextAt(cell));
    if (std::fpclassify(cell) == FP_SUBNORMAL) return texts_.at(static_cast<size_t>(cell / kCodeUnit) - 1);
    return Printed(cell);
  }

  const std::vector<Scanner::Mode>& modes_;
  int64_t width_;
  Scanner scanner_;
  std::vector<std::string> texts_;
};

}  // namespace

Scanned ScanInBlocks(std::string_view text, const Dialect& dialect, const std::vector<Scanner::Mode>& modes,
                     int64_t rows_per_block, bool skips_bad_rows) {
  const std::vector<char> input = Padded(text, 1 + kPadding, '\n');
  const auto size = static_cast<int64_t>(text.size());
  BlockReader reader(dialect, modes);
  CutOptions options;
  options.most_rows = rows_per_block;
  options.is_final = true;
  options.checked_width = skips_bad_rows ? static_cast<int64_t>(modes.size()) : 0;
  options.seeks_escape = !dialect.c50 && dialect.quoted;
  Scanned scanned;
  for (int64_t at = 0; at < size && !scanned.failed;) {
    const WholeRows cut = CutRows(input.data() + at, size - at, dialect, options);
    EXPECT(cut.rows <= rows_per_block && cut.end <= size - at);
    EXPECT(cut.rows > 0 || cut.open_quote >= 0);
    std::string block(text.substr(at, cut.end));
    for (auto row = cut.dropped.rbegin(); row != cut.dropped.rend(); ++row) {
      block.erase(row->start, row->end - row->start);
    }
    const size_t rows_before = scanned.rows.size();
    scanned.failed = cut.rows == 0 || (!block.empty() && !reader.Read(block, cut.rows, scanned.rows));
    EXPECT(!skips_bad_rows || (!scanned.failed && scanned.rows.size() - rows_before <= static_cast<size_t>(cut.kept)));
    at += cut.end;
  }
  return scanned;
}

std::vector<char> Padded(std::string_view text, int64_t padding, char filler) {
  std::vector<char> bytes(text.size() + padding, filler);
  std::copy(text.begin(), text.end(), bytes.begin());
  return bytes;
}

std::string Printed(double number) {
  std::vector<char> out(kPadding);
  return {out.data(), PrintNumber(out.data(), number)};
}

}  // namespace rowfeed::checks
