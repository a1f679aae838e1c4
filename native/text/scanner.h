#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "text/dialect.h"
#include "text/lexicon.h"
#include "text/short_numbers.h"
#include "text/spelling_sampler.h"
#include "text/strings.h"
#include "text/tokenizer.h"

namespace rowfeed {

// Turns blocks of delimited text into a batch's cells.
//
// It understands only plain numbers. What any other text means (a category, a date, a missing value) is for
// JavaScript to say, once for each distinct text: Scan() lists the new ones, and Resolve() takes the answers.
class Scanner {
 public:
  enum class Mode : uint8_t { kSkip, kPointNumber, kCommaNumber, kLookUp, kText };

  struct FieldPlan {
    Mode mode;
    int64_t column;
    bool is_watched = false;  // set by the scanner
  };

  struct Output {
    double* cells;       // room for most_rows x width
    double* row_starts;  // room for most_rows
    int64_t most_rows;
    char* text;  // room for the block, and a TextLength for each kText cell
  };

  struct Result {
    SyntaxError error;
    int64_t rows = 0;
    int64_t empty_rows = 0;  // of nothing but separators, and skipped
    int64_t text_size = 0;
    // The new texts, in order of first appearance for each kLookUp field. Their cells are NaN until Resolve().
    Strings texts;
    std::vector<int64_t> fields;
    std::vector<int64_t> first_rows;
    std::vector<int64_t> counts;
    SpellingSampler::Spellings spellings;
  };

  Scanner(Dialect dialect, std::vector<FieldPlan> plan, int64_t width, int64_t longest_field,
          const SpellingSampler::Options& sampling = {});

  // `text` is whole rows, as CutRows() finds them, with kPadding readable bytes after it.
  Result Scan(const char* text, int64_t size, const Output& output);
  // `values` has one element for each new text of the last Scan(), which wrote `cells`.
  void Resolve(const double* values, double* cells);

  int64_t unresolved() const { return lexicon_.size() - static_cast<int64_t>(values_.size()); }

 private:
  struct WaitingCell {
    int64_t cell;
    int64_t entry;
  };

  // Fields that may be short numbers, set aside to be parsed together.
  struct ShortFields {
    static constexpr int64_t kCapacity = 256;
    int64_t count = 0;
    std::array<uint64_t, kCapacity> words;
    std::array<int64_t, kCapacity> sizes;
    std::array<int64_t, kCapacity> cells;
  };

  template <typename Tokenizer>
  void ScanRows(Tokenizer tokens, const Output& output, Result& result);
  void StoreField(const Field& field, int64_t index, int64_t cell_index, const Output& output, Result& result);
  void SampleSpelling(const Field& field, int64_t index, int64_t row);
  void ParseShortFields(const Output& output, Result& result);
  void ListNewTexts(Result& result) const;

  Dialect dialect_;
  std::vector<FieldPlan> plan_;
  int64_t width_;
  int64_t longest_field_;
  bool fills_every_column_;
  std::vector<int64_t> field_of_column_;
  ShortParser parse_short_ = ChooseShortParser();
  ShortFields short_{};
  SpellingSampler sampler_;
  Lexicon lexicon_;
  std::vector<double> values_;  // of the entries that are resolved
  std::vector<WaitingCell> waiting_;
};

}  // namespace rowfeed
