#include "text/split.h"

#include "text/row_rule.h"

namespace rowfeed {
namespace {

template <typename Tokenizer>
void SplitRow(Tokenizer& tokens, RowRule* rule, SplitText& split) {
  const int64_t start = tokens.offset();
  const int64_t first = split.fields.size();
  int64_t filled = 0;
  for (bool more = true; more;) {
    const Field field = tokens.Next();
    more = !field.ends_row;
    if (rule != nullptr && split.fields.size() == first && rule->IsBlankLine(field)) return;
    if (field.quoted && field.size() == 0) split.quoted_empty.push_back(split.fields.size());
    split.fields.Add({field.begin, static_cast<size_t>(field.size())});
    if (field.quoted || field.size() > 0) filled = split.fields.size() - first;
  }
  if (rule != nullptr && !rule->Keeps(split.fields.size() - first, filled, start)) return;
  split.row_starts.push_back(first);
  split.row_ends.push_back(split.fields.size());
}

}  // namespace

SplitText Split(const char* text, int64_t size, const Dialect& dialect, int64_t width) {
  SplitText split;
  RowRule rule(dialect, width);
  try {
    Tokenize(text, size, dialect, [&](auto tokens) {
      while (!tokens.AtEnd()) SplitRow(tokens, width > 0 ? &rule : nullptr, split);
    });
  } catch (const SyntaxError& error) {
    split.error = error;
  }
  split.empty_rows = rule.empty_rows();
  return split;
}

}  // namespace rowfeed
