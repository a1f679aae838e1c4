// Fields with escapes, or set apart by runs of spaces. Such text is rare, so it is read a byte at a time.
#pragma once

#include <string>

#include "text/dialect.h"

namespace rowfeed {

struct GeneralField {
  const char* begin = nullptr;  // inside any quotes, as is `end`
  const char* end = nullptr;
  const char* stop = nullptr;  // the separator or line end after it; null if the text ends first
  bool quoted = false;
  bool has_escapes = false;  // or doubled quotes
  bool has_text_after_quote = false;
};

// The field at `at`. There must be a line end at `end`, or with `is_final` just before it.
//
// An escape counts only before a quote, a separator, a line end or itself. Outside quotes, a field with any other is
// taken as it stands, since writers such as Spark escape nothing there.
GeneralField FindGeneralField(const char* at, const char* end, bool is_final, const Dialect& dialect);

void AppendUnescaped(const GeneralField& field, const Dialect& dialect, std::string& out);

}  // namespace rowfeed
