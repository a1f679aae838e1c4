// Finds where rows end without parsing them, so that blocks of whole rows can be scanned on any thread.
#pragma once

#include <cstdint>

#include "text/dialect.h"

namespace rowfeed {

struct WholeRows {
  int64_t end = 0;  // just past the last whole row
  int64_t rows = 0;
  int64_t lines = 0;
  int64_t open_quote = -1;  // where a quoted field starts that the text ends in
};

// Takes up to `most_rows` rows from text that starts at a row. text[size] must be '\n', then come kPadding bytes.
// A CR that is the last byte ends no row, because an LF may follow it.
WholeRows CutRows(const char* text, int64_t size, const Dialect& dialect, int64_t most_rows);

}  // namespace rowfeed
