// Closer looks at one whole row, for those that the row cutter may leave out.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "text/dialect.h"

namespace rowfeed {

constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

enum class RowKind : uint8_t { kData, kBlank, kMalformed };

// `row` includes its line end, and kPadding readable bytes follow.
RowKind KindOfRow(std::string_view row, const Dialect& dialect, int64_t width);

// Whether the row holds just these names, after any byte-order mark.
bool IsHeaderRow(std::string_view row, const Dialect& dialect, const std::vector<std::string_view>& names);

}  // namespace rowfeed
