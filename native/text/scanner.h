#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "text/dialect.h"
#include "text/scan.h"
#include "text/short_numbers.h"
#include "text/spelling_sampler.h"
#include "text/strings.h"
#include "text/tokenizer.h"

namespace rowfeed {

// Turns blocks of delimited text into a batch's cells.
class Scanner {
 public:
  using Mode = ScanMode;
  using Output = ScanOutput;

  struct FieldPlan {
    Mode mode;
    int64_t column;
    bool is_watched = false;  // set by the scanner
  };

  struct Result {
    SyntaxError error;
    int64_t rows = 0;
    int64_t empty_rows = 0;  // of nothing but separators, and skipped
    int64_t text_size = 0;
    NewTexts unknown;
    SpellingSampler::Spellings spellings;
  };

  Scanner(Dialect dialect, std::vector<FieldPlan> plan, int64_t width, int64_t longest_field,
          const SpellingSampler::Options& sampling = {});

  // `text` is whole rows, as CutRows() finds them, with kPadding readable bytes after it.
  Result Scan(const char* text, int64_t size, const Output& output);
  KnownTexts known;

 private:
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

  Dialect dialect_;
  std::vector<FieldPlan> plan_;
  int64_t width_;
  int64_t longest_field_;
  bool fills_every_column_;
  std::vector<int64_t> field_of_column_;
  ShortParser parse_short_ = ChooseShortParser();
  ShortFields short_{};
  SpellingSampler sampler_;
};

}  // namespace rowfeed
