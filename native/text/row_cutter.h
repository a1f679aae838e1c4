// Finds where rows end without parsing them, so that blocks of whole rows can be scanned on any thread. It alone sees
// the text in order, so it also finds the rows to leave out, and the first sign of escapes.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "text/dialect.h"

namespace rowfeed {

// See CutOptions in src/native/scanner.ts.
struct CutOptions {
  int64_t most_rows = 1;
  bool is_final = false;
  std::vector<std::string_view> header;
  int64_t checked_width = 0;
  int64_t longest_field = INT64_MAX;
  bool seeks_escape = false;
};

struct DroppedRow {
  int64_t start;
  int64_t end;
  int64_t lines_before;
  int64_t lines;
  int64_t kept_before;  // of the table's rows; exact only with a checked_width
  bool is_header;
};

struct WholeRows {
  int64_t end = 0;  // just past the last whole row
  int64_t rows = 0;
  int64_t lines = 0;
  int64_t kept = 0;
  int64_t open_quote = -1;  // where a quoted field starts that the text ends in
  std::vector<DroppedRow> dropped;
  // With seeks_escape: the first row with a backslash that may escape a quote, and whether any whole row has one that
  // may escape something else.
  int64_t escape_row = -1;
  bool has_other_escapes = false;
};

// Takes rows from text that starts at a row. text[size] must be '\n', then come kPadding bytes.
// A CR that is the last byte ends no row, because an LF may follow it.
WholeRows CutRows(const char* text, int64_t size, const Dialect& dialect, const CutOptions& options);

}  // namespace rowfeed
