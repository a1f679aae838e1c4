// Powers of ten to 128 bits, worked out at compile time. Printing and parsing doubles both use them.
#pragma once

#include <array>
#include <cstdint>

#include "base/words.h"

namespace rowfeed {

constexpr int kLeastPower = -342;
constexpr int kGreatestPower = 324;

// The leading 128 bits of a power of ten, rounded up.
struct Significand {
  uint64_t high;
  uint64_t low;
};

constexpr int FloorLog2OfPowerOfTen(int power) { return (power * 1741647) >> 19; }

namespace powers {

constexpr int kLimbs = 18;
using BigNumber = std::array<uint64_t, kLimbs>;  // least significant limb first

constexpr Significand Leading(const BigNumber& number, bool inexact) {
  int top = kLimbs - 1;
  while (number[top] == 0) --top;
  const int shift = __builtin_clzll(number[top]);
  const Wide third = Wide{number[top - 2]} << shift;
  Wide bits = (((Wide{number[top]} << 64) | number[top - 1]) << shift) | (third >> 64);
  inexact = inexact || static_cast<uint64_t>(third) != 0;
  for (int limb = 0; limb < top - 2; ++limb) inexact = inexact || number[limb] != 0;
  bits += inexact ? 1 : 0;
  return {static_cast<uint64_t>(bits >> 64), static_cast<uint64_t>(bits)};
}

// A power of ten has the same leading bits as that power of five.
constexpr std::array<Significand, kGreatestPower - kLeastPower + 1> MakeTable() {
  std::array<Significand, kGreatestPower - kLeastPower + 1> table{};
  BigNumber product{0, 0, 1};
  for (int power = 0; power <= kGreatestPower; ++power) {
    table[power - kLeastPower] = Leading(product, false);
    Wide carry = 0;
    for (uint64_t& limb : product) {
      carry += Wide{limb} * 5;
      limb = static_cast<uint64_t>(carry);
      carry >>= 64;
    }
  }
  BigNumber quotient{};
  quotient[kLimbs - 1] = 1;
  for (int power = -1; power >= kLeastPower; --power) {
    Wide remainder = 0;
    for (int limb = kLimbs - 1; limb >= 0; --limb) {
      remainder = (remainder << 64) | quotient[limb];
      quotient[limb] = static_cast<uint64_t>(remainder / 5);
      remainder %= 5;
    }
    table[power - kLeastPower] = Leading(quotient, true);
  }
  return table;
}

inline constexpr auto kTable = MakeTable();

}  // namespace powers

constexpr Significand PowerOfTen(int power) { return powers::kTable[power - kLeastPower]; }

// The top 128 bits of a 192-bit product.
inline Wide Multiply(Significand power, uint64_t factor) {
  return Wide{power.high} * factor + ((Wide{power.low} * factor) >> 64);
}

}  // namespace rowfeed
