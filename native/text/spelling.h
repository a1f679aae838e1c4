// How text is written in csv and c50. docs/formats.md gives the rules; src/formats/c50/spelling.ts reverses c50's.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace rowfeed {

// C5.0 fails on a value that is much longer.
constexpr int64_t kLongestC50Value = 990;

// The most bytes that either function below writes for `size` bytes of text.
constexpr int64_t SpelledBound(int64_t size) { return 3 * size + 2; }

// Whether a reader could take the text, unquoted, for anything else.
bool NeedsQuotes(std::string_view text, char separator, char quote);

// Each returns the end of what it wrote.
char* SpellCsv(char* out, std::string_view text);
char* SpellC50(char* out, std::string_view text);

// One entry of a list of levels or names. In c50, one that is too long is cut short and ends in "%~" and its `index`.
std::string SpellListed(std::string_view text, int64_t index, bool c50);

}  // namespace rowfeed
