#include "text/print_number.h"

#include <cstdlib>

#include "text/powers_of_ten.h"

namespace rowfeed {
namespace {

constexpr int kDigits = 17;
constexpr uint64_t kLeastOfSeventeenDigits = 10000000000000000;

struct Decimal {
  uint64_t digits;
  int exponent;
};

// Giulietti's Schubfach method. Scale the interval that rounds to this double so that it holds at least one integer
// and at most one multiple of ten; take that multiple if there is one, else the nearest integer.
inline Decimal ShortestDecimal(double magnitude) {
  const auto bits = BitCast<uint64_t>(magnitude);
  const uint64_t fraction = bits & ((uint64_t{1} << 52) - 1);
  const int biased = static_cast<int>(bits >> 52);
  const uint64_t mantissa = biased == 0 ? fraction : fraction | (uint64_t{1} << 52);
  const int binary_exponent = (biased == 0 ? 1 : biased) - 1075;
  const bool narrow_below = fraction == 0 && biased > 1;

  const int exponent = (binary_exponent * 1262611 - (narrow_below ? 524031 : 0)) >> 22;
  const int shift = binary_exponent + FloorLog2OfPowerOfTen(-exponent) + 1;
  const Significand power = PowerOfTen(-exponent);
  // In quarters, with the lowest bit set where the product is inexact.
  const auto scale = [&](uint64_t quarters) {
    const Wide product = Multiply(power, quarters << shift);
    return static_cast<uint64_t>(product >> 64) | (static_cast<uint64_t>(product) > 1 ? 1 : 0);
  };
  const uint64_t odd = mantissa & 1;
  const uint64_t lower = scale(4 * mantissa - (narrow_below ? 1 : 2)) + odd;
  const uint64_t middle = scale(4 * mantissa);
  const uint64_t upper = scale(4 * mantissa + 2) - odd;

  // Arithmetic in place of branches, which real digits would mispredict half of the time.
  const uint64_t whole = middle / 4;
  const uint64_t rounds_up = (middle & 3) + (whole & 1) > 2;
  const uint64_t nearest = whole + ((lower > 4 * whole) | (rounds_up & (4 * whole + 4 <= upper)));
  const uint64_t multiple_of_ten = upper / 40 * 10;
  const uint64_t inside = 0 - static_cast<uint64_t>(4 * multiple_of_ten >= lower);
  return {nearest ^ ((nearest ^ multiple_of_ten) & inside), exponent};
}

char* PrintExponent(char* out, int exponent) {
  *out++ = 'e';
  *out++ = exponent < 0 ? '-' : '+';
  return PrintInteger(out, std::abs(exponent));
}

}  // namespace

char* PrintMagnitude(char* out, double magnitude) {
  if (const int64_t scaled = magnitude >= 1e4 && magnitude < 1e11 ? TenThousandths(magnitude) : -1; scaled >= 0) {
    return PrintFourDecimals(PrintInteger(out, scaled / 10000), EightDigits(scaled % 10000));
  }
  if (std::isinf(magnitude)) {
    Store(out, Load("Infinity"));
    return out + 8;
  }
  auto [digits, exponent] = ShortestDecimal(magnitude);
  // Pad to 17 digits. Only a subnormal number needs more than one step.
  for (; digits < kLeastOfSeventeenDigits / 10; --exponent) digits *= 10;
  const int short_by = digits < kLeastOfSeventeenDigits ? 1 : 0;
  digits *= 1 + 9 * short_by;
  const int point = kDigits + exponent - short_by;  // how many digits come before the point

  const uint64_t first_nine = digits / 100000000;
  const auto [middle, last] = SixteenDigits(first_nine % 100000000, digits - first_nine * 100000000);
  const int count = last != 0 ? 17 - __builtin_clzll(last) / 8 : middle != 0 ? 9 - __builtin_clzll(middle) / 8 : 1;
  const Wide rest = (Wide{last | EveryByte('0')} << 64) | (middle | EveryByte('0'));
  const auto print_all = [&](char* at) {
    *at = static_cast<char>('0' + first_nine / 100000000);
    Store(at + 1, rest);
  };
  const auto print_with_point = [&](int before) {
    print_all(out);
    out[before] = '.';
    Store(out + before + 1, rest >> (8 * before - 8));
    return out + count + (count > before ? 1 : 0);
  };

  if (point > 0 && point < count) return print_with_point(point);
  if (point > 21 || point <= -6) return PrintExponent(print_with_point(1), point - 1);
  if (point > 0) {
    print_all(out);
    Store(out + kDigits, EveryByte('0'));
    return out + point;
  }
  Store(out, Load("0.000000"));
  print_all(out + 2 - point);
  return out + 2 - point + count;
}

}  // namespace rowfeed
