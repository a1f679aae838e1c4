// Reads plain numbers: -?(0|[1-9][0-9]*)(.[0-9]+)?([eE][+-]?[0-9]+)?, rounded to the nearest double.
//
// Whatever else might be a number is refused, and left to src/schema/number-notation.ts: other spellings, integers
// of over 15 digits (a double may not keep them apart), and values out of a double's normal range.
#pragma once

#include <cstdint>

#include "base/words.h"

namespace rowfeed {

inline constexpr double kExactPowersOfTen[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,  1e8,  1e9,  1e10, 1e11,
                                               1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};

// The top bit of each byte that is above 9.
constexpr uint64_t NonDigits(uint64_t values) {
  return (((values & EveryByte(0x7f)) + EveryByte(0x76)) | values) & EveryByte(0x80);
}

// The number that eight digit values spell, by joining neighbours: singles -> 2+2+2+2 -> 4+4 -> 8.
constexpr uint64_t JoinDigits(uint64_t values) {
  const uint64_t twos = ((values * (1 + (10 << 8))) >> 8) & 0x00ff00ff00ff00ff;
  const uint64_t fours = ((twos * (1 + (100 << 16))) >> 16) & 0x0000ffff0000ffff;
  return (fours * (1 + (uint64_t{10000} << 32))) >> 32;
}

bool ParseLongMagnitude(const char* begin, const char* end, char mark, double& magnitude);

// For one to eight characters with no exponent. No branch depends on how many digits there are.
inline bool ParseShortMagnitude(uint64_t text, int64_t length, char mark, double& magnitude) {
  const uint64_t word = FirstBytes(text, length);
  const uint64_t marks = MatchBytes(word, mark);
  const int64_t has_mark = marks != 0 ? 1 : 0;
  const uint64_t before_mark = ((marks & (0 - marks)) >> 7) - 1;
  const int64_t count = length - has_mark;
  const int64_t decimals = (count - __builtin_ctzll(marks | (uint64_t{1} << 63)) / 8) * has_mark;
  const int64_t whole = count - decimals;
  const uint64_t joined = (word & before_mark) | ((word >> 8) & ~before_mark);
  const uint64_t values = (joined ^ EveryByte('0')) << ((64 - 8 * count) & 63);
  const bool leading_zero = ((word & 0xff) == '0') & (whole > 1);
  if ((NonDigits(values) != 0) | (whole == 0) | (decimals < has_mark) | leading_zero) return false;
  magnitude = static_cast<double>(static_cast<int64_t>(JoinDigits(values))) / kExactPowersOfTen[decimals];
  return true;
}

// `mark` is the decimal mark. kPadding bytes past `end` must be readable.
inline bool ParseNumber(const char* begin, const char* end, char mark, double& value) {
  const uint64_t negative = *begin == '-' ? 1 : 0;
  begin += negative;
  const int64_t length = end - begin;
  if (length <= 0) return false;
  double magnitude = 0;
  if (!(length <= 8 && ParseShortMagnitude(Load(begin), length, mark, magnitude)) &&
      !ParseLongMagnitude(begin, end, mark, magnitude)) {
    return false;
  }
  value = BitCast<double>(BitCast<uint64_t>(magnitude) | (negative << 63));
  return true;
}

}  // namespace rowfeed
