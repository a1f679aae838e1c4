#include "text/short_numbers.h"

#include <limits>

#include "platform/cpu.h"
#include "text/parse_number.h"
#include "text/print_number.h"

#if ROWFEED_HAS_AVX2_PATH
#include <immintrin.h>
#endif

namespace rowfeed {
namespace {

void PrintPortably(const double* values, int64_t count, uint64_t* digits) {
  for (int64_t index = 0; index < count; ++index) digits[index] = ShortDigits(values[index]);
}

void ParsePortably(const uint64_t* words, const int64_t* sizes, int64_t count, double* values) {
  for (int64_t index = 0; index < count; ++index) {
    const bool negative = (words[index] & 0xff) == '-';
    const int64_t size = sizes[index] - (negative ? 1 : 0);
    double magnitude = std::numeric_limits<double>::quiet_NaN();
    if (size > 0) ParseShortMagnitude(words[index] >> (negative ? 8 : 0), size, '.', magnitude);
    values[index] = negative ? -magnitude : magnitude;
  }
}

#if ROWFEED_HAS_AVX2_PATH
// Four lanes, with C's operators. A comparison gives all ones or all zeros in each lane.
using Words = uint64_t __attribute__((vector_size(32)));
using Counts = int64_t __attribute__((vector_size(32)));
using Halves = uint16_t __attribute__((vector_size(32)));
using Bytes = uint8_t __attribute__((vector_size(32)));
constexpr int64_t kLanes = 4;
// Adding this to a small double leaves its nearest integer in the low bits.
constexpr double kIntegerShift = 0x1p52;
constexpr uint64_t kSign = uint64_t{1} << 63;

ROWFEED_AVX2 inline Words Times(Words small, uint32_t factor) {
  return Words(_mm256_mul_epu32(__m256i(small), _mm256_set1_epi64x(factor)));
}

ROWFEED_AVX2 inline Halves HighProduct(Halves halves, int16_t factor) {
  return Halves(_mm256_mulhi_epu16(__m256i(halves), _mm256_set1_epi16(factor)));
}

// ShortDigits() and EightDigits(), step for step.
ROWFEED_AVX2 void PrintWithAvx2(const double* values, int64_t count, uint64_t* digits) {
  int64_t index = 0;
  for (; index + kLanes <= count; index += kLanes) {
    const auto magnitude = __m256d(Words(_mm256_loadu_pd(values + index)) & ~kSign);
    const __m256d shifted = magnitude * 1e4 + kIntegerShift;
    const auto is_short = Words((magnitude < 1e4) & ((shifted - kIntegerShift) / 1e4 == magnitude));
    const Words scaled = Words(shifted) & 0xffffffff;
    const Words upper = Times(scaled, 109951163) >> 40;
    const auto fours = Halves(upper | ((scaled - Times(upper, 10000)) << 32));
    const Halves hundreds = HighProduct(fours, 5243) >> 3;
    const auto twos = Halves(Words(hundreds) | (Words(fours - hundreds * 100) << 16));
    const Halves tens = HighProduct(twos, 6554);
    const Words result = Words(tens | ((twos - tens * 10) << 8)) | ~is_short;
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(digits + index), __m256i(result));
  }
  for (; index < count; ++index) digits[index] = ShortDigits(values[index]);
}

// The top halves of 10^0 to 10^7 are all that they have, so one shuffle looks them up.
ROWFEED_AVX2 inline __m256d PowersOfTen(Counts powers) {
  const auto top = [](int power) { return static_cast<int>(BitCast<uint64_t>(kExactPowersOfTen[power]) >> 32); };
  const __m256i tops = _mm256_setr_epi32(top(0), top(1), top(2), top(3), top(4), top(5), top(6), top(7));
  return __m256d(Words(_mm256_permutevar8x32_epi32(tops, __m256i(powers))) << 32);
}

ROWFEED_AVX2 void ParseWithAvx2(const uint64_t* words, const int64_t* sizes, int64_t count, double* values) {
  int64_t index = 0;
  for (; index + kLanes <= count; index += kLanes) {
    auto word = Words(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(words + index)));
    auto size = Counts(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(sizes + index)));
    const Counts negative = (word & 0xff) == '-';
    word >>= Words(negative) & 8;
    size += negative;
    // Digit values, with the last in the top byte and zeros before the first.
    const auto text = Words(_mm256_sllv_epi64(__m256i(word ^ EveryByte('0')), __m256i(64 - (size << 3))));
    const auto marks = Words(Bytes(text) == ('.' ^ '0'));
    const Words mark = marks & -marks;
    const Counts has_mark = mark != 0;
    const Words after_mark = -(mark << 8);
    const Words digits = (text & after_mark) | ((text & (mark - 1)) << (Words(has_mark) & 8));
    const auto decimals = Counts(_mm256_sad_epu8(__m256i(after_mark & EveryByte(1)), __m256i{}));
    const Counts whole = size + has_mark - decimals;
    const Counts leading_zero = ((word & 0xff) == '0') & (whole > 1);
    const Counts refused = (Words(Bytes(digits) > 9) != 0) | (whole < 1) | (has_mark & (decimals == 0)) | leading_zero;

    const __m256i twos = _mm256_maddubs_epi16(__m256i(digits), _mm256_set1_epi16(0x010a));
    const auto fours = Words(_mm256_madd_epi16(twos, _mm256_set1_epi32(0x00010064)));
    const Words integer = Times(fours, 10000) + (fours >> 32);
    const __m256d magnitude =
        (__m256d(integer | BitCast<uint64_t>(kIntegerShift)) - kIntegerShift) / PowersOfTen(decimals);
    _mm256_storeu_pd(values + index, __m256d(Words(magnitude) | (Words(negative) & kSign) | Words(refused)));
  }
  ParsePortably(words + index, sizes + index, count - index, values + index);
}
#endif

}  // namespace

ShortPrinter ChooseShortPrinter() {
#if ROWFEED_HAS_AVX2_PATH
  if (UseAvx2()) return PrintWithAvx2;
#endif
  return PrintPortably;
}

ShortParser ChooseShortParser() {
#if ROWFEED_HAS_AVX2_PATH
  if (UseAvx2()) return ParseWithAvx2;
#endif
  return ParsePortably;
}

}  // namespace rowfeed
