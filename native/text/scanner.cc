#include "text/scanner.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "base/batch.h"
#include "base/error.h"
#include "text/parse_number.h"
#include "text/row_rule.h"

namespace rowfeed {

Scanner::Scanner(Dialect dialect, std::vector<FieldPlan> plan, int64_t width, int64_t longest_field,
                 const SpellingSampler::Options& sampling)
    : known(static_cast<int64_t>(plan.size())),
      dialect_(dialect),
      plan_(std::move(plan)),
      width_(width),
      longest_field_(longest_field),
      sampler_(static_cast<int64_t>(plan_.size()), sampling) {
  const auto is_stored = [](const FieldPlan& field) { return field.mode != Mode::kSkip; };
  fills_every_column_ = std::count_if(plan_.begin(), plan_.end(), is_stored) == width_ && !dialect_.pad_short_rows;
  field_of_column_.resize(width_);
  for (int64_t field = 0; field < static_cast<int64_t>(plan_.size()); ++field) {
    if (is_stored(plan_[field])) field_of_column_[plan_[field].column] = field;
    const Mode mode = plan_[field].mode;
    plan_[field].is_watched = (mode == Mode::kPointNumber || mode == Mode::kCommaNumber) && sampler_.Watches(field);
  }
}

Scanner::Result Scanner::Scan(const char* text, int64_t size, const Output& output) {
  known.Start(output.cells);
  short_.count = 0;
  Result result;
  try {
    Tokenize(text, size, dialect_, [&](auto tokens) { ScanRows(tokens, output, result); });
    ParseShortFields(output, result);
    result.unknown = known.Finish(width_);
    result.spellings = std::exchange(sampler_.found, {});
  } catch (const SyntaxError& error) {
    result.error = error;
  }
  return result;
}

[[gnu::always_inline]] inline void Scanner::StoreField(const Field& field, int64_t index, int64_t cell_index,
                                                       const Output& output, Result& result) {
  const Mode mode = plan_[index].mode;
  double& cell = output.cells[cell_index];
  if (mode < Mode::kLookUp && ParseNumber(field.begin, field.end, mode == Mode::kPointNumber ? '.' : ',', cell)) return;
  if (field.size() == 0) {
    cell = kNoValue;
  } else if (mode == Mode::kText) {
    cell = AppendText(field.begin, field.size(), output.text, result.text_size);
  } else if (mode < Mode::kDate || !ParseTime(mode, field.begin, field.size(), cell)) {
    known.Store(index, field.begin, field.size(), cell_index);
  }
}

[[gnu::always_inline]] inline void Scanner::SampleSpelling(const Field& field, int64_t index, int64_t row) {
  FieldPlan& plan = plan_[index];
  const char mark = plan.mode == Mode::kPointNumber ? '.' : ',';
  if (field.size() > 0) plan.is_watched = sampler_.Note(index, row, field.begin, field.size(), mark);
}

void Scanner::ParseShortFields(const Output& output, Result& result) {
  std::array<double, ShortFields::kCapacity> values;
  const int64_t count = std::exchange(short_.count, 0);
  parse_short_(short_.words.data(), short_.sizes.data(), count, values.data());
  for (int64_t index = 0; index < count; ++index) {
    const int64_t cell = short_.cells[index];
    output.cells[cell] = values[index];
    if (!std::isnan(values[index])) continue;
    std::array<char, sizeof(uint64_t) + kPadding> text{};
    Store(text.data(), short_.words[index]);
    const Field field{text.data(), text.data() + short_.sizes[index], false, false};
    StoreField(field, field_of_column_[cell % width_], cell, output, result);
  }
}

template <typename Tokenizer>
void Scanner::ScanRows(Tokenizer tokens, const Output& output, Result& result) {
  const auto wanted = static_cast<int64_t>(plan_.size());
  const FieldPlan* plan = plan_.data();
  RowRule rule(dialect_, wanted);
  while (!tokens.AtEnd()) {
    if (result.rows == output.most_rows) throw Error("INTERNAL", "A block has more rows than were counted.");
    const int64_t start = tokens.offset();
    const int64_t row = result.rows * width_;
    if (!fills_every_column_) std::fill_n(output.cells + row, width_, kNoValue);

    int64_t fields = 0;
    int64_t filled = 0;  // how many fields there are up to the last that holds something
    for (bool more = true; more; ++fields) {
      const Field field = tokens.Next();
      more = !field.ends_row;
      if (fields == 0 && rule.IsBlankLine(field)) break;
      const auto [mode, column, is_watched] = fields < wanted ? plan[fields] : FieldPlan{Mode::kSkip, 0};
      if (is_watched) SampleSpelling(field, fields, result.rows);
      if (mode == Mode::kPointNumber && field.size() > 0 && field.size() <= int64_t{sizeof(uint64_t)}) {
        const int64_t at = short_.count++;
        short_.words[at] = Load(field.begin);
        short_.sizes[at] = field.size();
        short_.cells[at] = row + column;
        if (at + 1 == ShortFields::kCapacity) ParseShortFields(output, result);
        filled = fields + 1;
        continue;
      }
      if (field.size() > longest_field_) throw SyntaxError{SyntaxError::kFieldTooLong, start};
      if (mode != Mode::kSkip) StoreField(field, fields, row + column, output, result);
      filled = ((field.size() > 0) | field.quoted) ? fields + 1 : filled;
    }

    if (rule.Keeps(fields, filled, start)) output.row_starts[result.rows++] = static_cast<double>(start);
  }
  result.empty_rows = rule.empty_rows();
}

}  // namespace rowfeed
