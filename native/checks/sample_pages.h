// Small Parquet chunks and Arrow arrays, as inputs of the columnar fuzz target, and a way to decode any such input.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rowfeed::checks {

struct SampleColumn {
  // Four bytes that give the container, format, codec and rows, then the stored bytes.
  std::string input;
  std::vector<std::string> cells;
};

std::vector<SampleColumn> SampleColumns();

struct DecodeSettings {
  int64_t rows_at_a_time;
  int64_t page_budget;
  // The same column this many times over, and as many threads.
  int copies;
  std::string folder;
};

// Each cell as text, or nothing if the input is refused.
std::optional<std::vector<std::string>> DecodeColumn(std::string_view input, const DecodeSettings& settings);

}  // namespace rowfeed::checks
