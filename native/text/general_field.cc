#include "text/general_field.h"

namespace rowfeed {
namespace {

bool IsSpace(char byte, const Dialect& dialect) { return dialect.IsBlank(byte) || (dialect.aligned && byte == ' '); }

bool IsStop(char byte, const Dialect& dialect) {
  return byte == dialect.separator || IsLineEnd(byte) || (dialect.aligned && byte == '\t');
}

bool IsEscape(char byte, const Dialect& dialect) { return dialect.escaped && byte == dialect.escape; }

// How many bytes the escape at `at` makes literal.
int64_t EscapedBytes(const char* at, const Dialect& dialect) {
  if (at[1] == '\r' && at[2] == '\n') return 2;
  return at[1] == dialect.escape || IsStop(at[1], dialect) || (dialect.quoted && at[1] == dialect.quote) ? 1 : 0;
}

// Each of these gives what follows the field, or null if the text ends first.
const char* PassQuoted(const char* end, const Dialect& dialect, GeneralField& field) {
  for (const char* at = field.begin; at < end; ++at) {
    if (IsEscape(*at, dialect)) {
      field.has_escapes = true;
      at += EscapedBytes(at, dialect);
    } else if (*at == dialect.quote) {
      field.end = at;
      if (*++at != dialect.quote) return at;
      field.has_escapes = true;
    }
  }
  return nullptr;
}

const char* PassPlain(const char* end, bool is_final, const Dialect& dialect, GeneralField& field) {
  const char* at = field.begin;
  for (; !IsStop(*at, dialect); ++at) {
    if (!IsEscape(*at, dialect)) continue;
    const int64_t count = EscapedBytes(at, dialect);
    const bool is_last = at + count + 1 >= end;
    if (is_last && !is_final) return nullptr;
    field.has_escapes = count > 0 && !is_last;
    if (!field.has_escapes) {
      for (at = field.begin; !IsStop(*at, dialect);) ++at;
      break;
    }
    at += count;
  }
  field.end = at;
  while (dialect.trim && field.end > field.begin && dialect.IsBlank(field.end[-1])) --field.end;
  return at;
}

}  // namespace

GeneralField FindGeneralField(const char* at, const char* end, bool is_final, const Dialect& dialect) {
  while ((dialect.trim || dialect.aligned) && IsSpace(*at, dialect)) ++at;
  GeneralField field;
  field.quoted = dialect.quoted && *at == dialect.quote;
  field.begin = field.quoted ? at + 1 : at;
  at = field.quoted ? PassQuoted(end, dialect, field) : PassPlain(end, is_final, dialect, field);
  if (at == nullptr) return field;
  for (; !IsStop(*at, dialect); ++at) field.has_text_after_quote |= !dialect.IsBlank(*at);
  if (dialect.aligned) {
    const char* next = at;
    while (IsSpace(*next, dialect)) ++next;
    if (IsLineEnd(*next)) at = next;
  }
  if (at < end) field.stop = at;
  return field;
}

void AppendUnescaped(const GeneralField& field, const Dialect& dialect, std::string& out) {
  for (const char* at = field.begin; at < field.end; ++at) {
    const bool is_first_of_pair =
        IsEscape(*at, dialect) ? EscapedBytes(at, dialect) > 0 : field.quoted && *at == dialect.quote;
    out += is_first_of_pair ? *++at : *at;
  }
}

}  // namespace rowfeed
