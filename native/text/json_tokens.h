// Steps over JSON within one line, checking it. The text must have a line end after it, and then kPadding readable
// bytes. Each function gives what follows, or null for anything that it is not sure of, which is then left to
// JSON.parse.
#pragma once

#include <cstdint>

#include "base/words.h"

namespace rowfeed::json {

inline const char* SkipSpaces(const char* at) {
  while (*at == ' ' || *at == '\t') ++at;
  return at;
}

// The first quote, backslash or control character. Only the lowest match of each test is exact, and only it is used.
[[gnu::always_inline]] inline const char* FindStringStop(const char* at) {
  for (;; at += sizeof(uint64_t)) {
    const uint64_t word = Load(at);
    // Flipping one bit puts the quote just above the control characters.
    const uint64_t flipped = word ^ EveryByte(0x02);
    const uint64_t backslashes = word ^ EveryByte('\\');
    const uint64_t stops = ((flipped - EveryByte(0x21)) | (backslashes - EveryByte(1))) & ~word & EveryByte(0x80);
    if (stops != 0) return at + __builtin_ctzll(stops) / 8;
  }
}

// From within a string to just past its closing quote.
const char* SkipStringRest(const char* at);

// Any value. Python's NaN and Infinity count as values.
const char* SkipValue(const char* at, int depth = 0);

// Writes the UTF-8 that a string's checked contents stand for, which is no longer, and gives its end. Null if it has
// half of a surrogate pair.
char* Unescape(const char* begin, const char* end, char* out);

}  // namespace rowfeed::json
