// Reads the ISO forms of dates and times. Every other is left to src/schema/time-notation.ts, which has the rules.
#pragma once

#include <cstdint>

#include "base/words.h"
#include "text/parse_number.h"

namespace rowfeed {

// Whether the word is the pattern, with a digit for each of its zeros. Gives the digits' values, and 0 for the rest.
inline bool MatchDigits(uint64_t word, const char* pattern, uint64_t& values) {
  values = word ^ Load(pattern);
  const uint64_t digits = (MatchBytes(Load(pattern), '0') >> 7) * 0xff;
  return (NonDigits(values) | (values & ~digits)) == 0;
}

// The number that the digit values at `index` and after it spell.
constexpr int64_t TwoDigits(uint64_t values, int index) {
  return static_cast<int64_t>(((values * 10 + (values >> 8)) >> (8 * index)) & 0xff);
}

// 2021-03-04, in the first ten bytes.
inline bool ReadDay(const char* text, int64_t& days) {
  uint64_t head = 0;
  uint64_t tail = 0;
  if (!MatchDigits(Load(text), "0000-00-", head) || !MatchDigits(Load(text + 2), "00-00-00", tail)) return false;
  const int64_t year = TwoDigits(head, 0) * 100 + TwoDigits(head, 2);
  const int64_t month = TwoDigits(head, 5);
  const int64_t day = TwoDigits(tail, 6);
  static constexpr uint8_t kDaysIn[] = {0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  static constexpr uint16_t kSinceMarch[] = {0, 306, 337, 0, 31, 61, 92, 122, 153, 184, 214, 245, 275};
  if (month > 12 || day < 1) return false;
  if (day > kDaysIn[month] && !(month == 2 && day == 29 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0))) {
    return false;
  }
  // Count from 1 March of the year -400, as PrintDate() does.
  const auto years = static_cast<uint32_t>(year + 400 - (month < 3 ? 1 : 0));
  days = int64_t{years * 365 + years / 4 - years / 100 + years / 400} + kSinceMarch[month] + day - 1 - 719468 - 146097;
  return true;
}

// As days since 1970. kPadding bytes past the text must be readable.
inline bool ParseDate(const char* text, int64_t size, double& cell) {
  int64_t days = 0;
  if (size != 10 || !ReadDay(text, days)) return false;
  cell = static_cast<double>(days);
  return true;
}

// Z, +01, +0100 or +01:00.
inline bool ReadZone(const char* at, int64_t size, int64_t& minutes) {
  if (size == 1) return *at == 'Z';
  if ((size != 3 && size != 5 && size != 6) || (*at != '+' && *at != '-')) return false;
  const uint64_t word = FirstBytes(Load(at + 1), size - 1);
  uint64_t values = 0;
  if (!MatchDigits(word, size == 3 ? "00\0\0\0\0\0\0" : size == 5 ? "0000\0\0\0\0" : "00:00\0\0\0", values))
    return false;
  const int64_t hour = TwoDigits(values, 0);
  const int64_t minute = TwoDigits(values, size == 6 ? 3 : 2);
  minutes = (*at == '-' ? -1 : 1) * (hour * 60 + minute);
  return hour < 20 && minute < 60;
}

// 2021-03-04T05:06:07.125Z, as milliseconds since 1970. It must have a zone if `zoned`, and otherwise none. Without
// `subsecond`, it must be a whole second.
inline bool ParseTimestamp(const char* text, int64_t size, bool zoned, bool subsecond, double& cell) {
  // Within these days a double keeps microseconds apart: about 1696 to 2243.
  constexpr int64_t kMostDays = 100000;
  int64_t days = 0;
  uint64_t clock = 0;
  if (size < 19 || !ReadDay(text, days) || (text[10] != 'T' && text[10] != ' ')) return false;
  if (days < -kMostDays || days > kMostDays || !MatchDigits(Load(text + 11), "00:00:00", clock)) return false;
  const int64_t hour = TwoDigits(clock, 0);
  const int64_t minute = TwoDigits(clock, 3);
  const int64_t second = TwoDigits(clock, 6);
  if (hour > 23 || minute > 59 || second > 59) return false;

  int64_t at = 19;
  int64_t microseconds = 0;
  if (at < size && text[at] == '.') {
    const uint64_t values = FirstBytes(Load(text + 20), size - 20 < 8 ? size - 20 : 8) ^ EveryByte('0');
    const int64_t count = __builtin_ctzll(NonDigits(values) | (uint64_t{1} << 63)) / 8;
    if (count == 0 || count > 6) return false;
    microseconds = static_cast<int64_t>(JoinDigits(FirstBytes(values, count))) / 100;
    at += 1 + count;
  }
  int64_t zone = 0;
  if ((microseconds != 0 && !subsecond) || (zoned ? !ReadZone(text + at, size - at, zone) : at != size)) return false;
  const int64_t whole = (((days * 24 + hour) * 60 + minute - zone) * 60 + second) * 1000;
  cell = static_cast<double>(whole) + static_cast<double>(microseconds) / 1000;
  return true;
}

}  // namespace rowfeed
