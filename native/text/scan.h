// What the scanners of delimited text and of JSON share.
//
// They understand only plain numbers and ISO times. What any other text means (a category, a boolean, a missing value)
// is for JavaScript to say, once for each distinct text: a scan lists the new ones, and Resolve() takes the answers.
#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "base/batch.h"
#include "text/lexicon.h"
#include "text/parse_time.h"
#include "text/strings.h"

namespace rowfeed {

// See SCAN_MODES in src/native/scanner.ts.
enum class ScanMode : uint8_t {
  kSkip,
  kPointNumber,
  kCommaNumber,
  kLookUp,
  kText,
  kDate,
  kLocalSeconds,
  kLocalTime,
  kZonedSeconds,
  kZonedTime,
  kUnknown
};

constexpr double kNoValue = std::numeric_limits<double>::quiet_NaN();

// For the modes from kDate to kZonedTime.
[[gnu::always_inline]] inline bool ParseTime(ScanMode mode, const char* text, int64_t size, double& cell) {
  if (mode == ScanMode::kDate) return ParseDate(text, size, cell);
  const bool subsecond = mode == ScanMode::kLocalTime || mode == ScanMode::kZonedTime;
  return ParseTimestamp(text, size, mode >= ScanMode::kZonedSeconds, subsecond, cell);
}

struct ScanOutput {
  double* cells;       // room for most_rows x width
  double* row_starts;  // room for most_rows
  int64_t most_rows;
  char* text;  // room for the block, and a TextLength for each kText cell
};

// In order of first appearance for each field that is not a number's. Their cells are NaN until Resolve().
struct NewTexts {
  Strings texts;
  std::vector<int64_t> fields;
  std::vector<int64_t> first_rows;
  std::vector<int64_t> counts;
};

// The cells of the texts that JavaScript has explained.
class KnownTexts {
 public:
  // Call before each scan.
  void Start();

  // kPadding bytes past the text must be readable.
  [[gnu::always_inline]] void Store(int64_t field, const char* text, int64_t size, double* cells, int64_t cell) {
    const int64_t entry = lexicon_.Find(field, text, size);
    if (entry < static_cast<int64_t>(values_.size())) {
      cells[cell] = values_[entry];
    } else {
      cells[cell] = kNoValue;
      waiting_.push_back({cell, entry});
    }
  }

  NewTexts ListNew(int64_t width) const;
  // `values` has one element for each new text of the last scan, which wrote `cells`.
  void Resolve(const double* values, double* cells);

  int64_t unresolved() const { return lexicon_.size() - static_cast<int64_t>(values_.size()); }

 private:
  struct WaitingCell {
    int64_t cell;
    int64_t entry;
  };

  Lexicon lexicon_;
  std::vector<double> values_;  // of the entries that are resolved
  std::vector<WaitingCell> waiting_;
};

// Copies a text to the end of a batch's, and gives its cell.
inline double AppendText(const char* text, int64_t size, char* batch_text, int64_t& batch_text_size) {
  const int64_t at = batch_text_size;
  Store(batch_text + at, static_cast<TextLength>(size));
  std::memcpy(batch_text + at + sizeof(TextLength), text, size);
  batch_text_size += int64_t{sizeof(TextLength)} + size;
  return static_cast<double>(at);
}

}  // namespace rowfeed
