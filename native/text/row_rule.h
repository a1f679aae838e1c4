// Which lines of delimited text are rows of a table.
#pragma once

#include <algorithm>
#include <cstdint>

#include "text/dialect.h"
#include "text/tokenizer.h"

namespace rowfeed {

class RowRule {
 public:
  RowRule(const Dialect& dialect, int64_t width) : dialect_(dialect), width_(width) {}

  // Where one field cannot be a row, a line of spaces is a blank line. `field` is the line's first.
  bool IsBlankLine(const Field& field) const {
    return field.ends_row && width_ > 1 && !field.quoted &&
           std::all_of(field.begin, field.end, [&](char byte) { return dialect_.IsBlank(byte); });
  }

  // Whether to keep the line at `start`; throws SyntaxError if it has the wrong width. `filled` counts its fields up to
  // the last that holds something.
  bool Keeps(int64_t fields, int64_t filled, int64_t start) {
    if (filled == 0 && !(dialect_.keep_empty_rows && fields >= width_)) {
      // With one column, a blank line cannot be told from a missing value, so it is reported too.
      if (fields > 1 || (width_ == 1 && !dialect_.c50)) ++empty_rows_;
      return false;
    }
    if ((dialect_.trailing_separator ? filled : fields) > width_) {
      throw SyntaxError{SyntaxError::kTooManyFields, start, fields};
    }
    if (fields < width_ && !dialect_.pad_short_rows) throw SyntaxError{SyntaxError::kTooFewFields, start, fields};
    return true;
  }

  // The rows of nothing but separators that were skipped.
  int64_t empty_rows() const { return empty_rows_; }

 private:
  const Dialect& dialect_;
  int64_t width_;
  int64_t empty_rows_ = 0;
};

}  // namespace rowfeed
