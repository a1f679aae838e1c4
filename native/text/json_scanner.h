#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "text/lexicon.h"
#include "text/scan.h"

namespace rowfeed {

// Turns blocks of JSON Lines into a batch's cells. The texts that it asks about are values as the JSON spells them,
// with their quotes. It gives up on a block with anything but one sound object on each line, and keys that it expects.
class JsonScanner {
 public:
  struct Column {
    std::string name;
    ScanMode mode;  // kUnknown if any value but null is for JavaScript to see first
  };

  struct Result {
    bool gave_up = false;
    int64_t rows = 0;
    int64_t text_size = 0;
    NewTexts unknown;
    std::vector<int64_t> raw_cells;  // of kText, which hold JSON because it is not a plain string
  };

  JsonScanner(const std::vector<Column>& columns, bool skips_other_keys);

  // `text` is whole lines, with kPadding readable bytes after it.
  Result Scan(const char* text, int64_t size, const ScanOutput& output);

  KnownTexts known;

 private:
  struct Key {
    ScanMode mode = ScanMode::kSkip;
    int64_t next = 0;       // the key that last followed it
    int64_t last_row = -1;  // the last that had it, over all blocks
    // How it last stood, from the opening quote to the value.
    std::string spelled;
    std::array<uint64_t, 2> words{1, 0};  // the first bytes of that, which at first match nothing
    std::array<uint64_t, 2> masks{};
  };

  const char* ScanRow(const char* at, const char* end, const ScanOutput& output, Result& result);
  const char* FindKey(const char* at, int64_t& index);
  const char* ScanValue(const char* at, int64_t column, int64_t cell, const ScanOutput& output, Result& result);
  const char* ScanText(const char* at, int64_t cell, const ScanOutput& output, Result& result);

  int64_t width_;
  bool skips_other_keys_;
  Lexicon names_;  // a key's index here is that in `keys_`, and for the first `width_` its column
  std::vector<Key> keys_;
  int64_t first_key_ = 0;
  int64_t row_number_ = 0;
};

}  // namespace rowfeed
