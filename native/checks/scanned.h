// Drives the row cutter and the scanner as the pipeline does, on buffers with not a byte to spare.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "text/dialect.h"
#include "text/scanner.h"

namespace rowfeed::checks {

using Rows = std::vector<std::vector<std::string>>;

struct Scanned {
  Rows rows;  // a missing cell is empty, and a number is as PrintNumber() has it
  bool failed = false;
};

// `text` ends with an LF. `modes` has one element for each field.
Scanned ScanInBlocks(std::string_view text, const Dialect& dialect, const std::vector<Scanner::Mode>& modes,
                     int64_t rows_per_block, bool skips_bad_rows = false);

// `text` followed by exactly `padding` copies of `filler`, so that AddressSanitizer sees any read beyond them.
std::vector<char> Padded(std::string_view text, int64_t padding, char filler);

std::string Printed(double number);

}  // namespace rowfeed::checks
