#include "text/row_checks.h"

#include "text/row_rule.h"

namespace rowfeed {
namespace {

// Calls `use` with each field of a row until it returns false. Tells whether it never did, and the quotes are sound.
template <typename Use>
bool EveryField(std::string_view row, const Dialect& dialect, Use&& use) {
  bool passes = true;
  try {
    Tokenize(row.data(), static_cast<int64_t>(row.size()), dialect, [&](auto tokens) {
      while (passes && !tokens.AtEnd()) passes = use(tokens.Next());
    });
  } catch (const SyntaxError&) {
    return false;
  }
  return passes;
}

}  // namespace

RowKind KindOfRow(std::string_view row, const Dialect& dialect, int64_t width) {
  RowRule rule(dialect, width);
  int64_t fields = 0;
  int64_t filled = 0;
  bool is_kept = false;
  const bool is_sound = EveryField(row, dialect, [&](const Field& field) {
    if (fields++ == 0 && rule.IsBlankLine(field)) return true;
    if (field.quoted || field.size() > 0) filled = fields;
    if (field.ends_row) is_kept = rule.Keeps(fields, filled, 0);
    return true;
  });
  return !is_sound ? RowKind::kMalformed : is_kept ? RowKind::kData : RowKind::kBlank;
}

bool IsHeaderRow(std::string_view row, const Dialect& dialect, const std::vector<std::string_view>& names) {
  if (row.substr(0, kByteOrderMark.size()) == kByteOrderMark) row.remove_prefix(kByteOrderMark.size());
  Dialect trimming = dialect;
  trimming.trim = true;
  size_t count = 0;
  const bool matches = EveryField(row, trimming, [&](const Field& field) {
    const std::string_view text(field.begin, field.size());
    return count < names.size() ? text == names[count++] : text.empty();
  });
  return matches && count == names.size();
}

}  // namespace rowfeed
