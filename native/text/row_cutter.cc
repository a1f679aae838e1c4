#include "text/row_cutter.h"

#include "text/byte_finder.h"

namespace rowfeed {
namespace {

bool StartsField(const char* at, const char* row, const Dialect& dialect) {
  while (dialect.trim && at > row && dialect.IsBlank(at[-1])) --at;
  return at == row || at[-1] == dialect.separator;
}

}  // namespace

WholeRows CutRows(const char* text, int64_t size, const Dialect& dialect, int64_t most_rows) {
  const char quote = dialect.quoted ? dialect.quote : '\n';
  const ByteSet stops({'\n', '\r', quote, quote, quote});
  ByteFinder finder(stops, text);
  const char* const end = text + size;
  const char* open_quote = nullptr;
  int64_t lines = 0;
  WholeRows cut;
  while (cut.rows < most_rows) {
    const char* at = finder.Next();
    if (at == end) {
      if (open_quote != nullptr) cut.open_quote = open_quote - text;
      break;
    }
    if (IsLineEnd(*at)) {
      if (*at == '\r' && at[1] == '\n') continue;
      ++lines;
      if (open_quote == nullptr) cut = {at + 1 - text, cut.rows + 1, lines};
    } else if (open_quote == nullptr) {
      if (StartsField(at, text + cut.end, dialect)) open_quote = at;
    } else if (at[1] == quote) {
      finder.Next();
    } else {
      open_quote = nullptr;
    }
  }
  return cut;
}

}  // namespace rowfeed
