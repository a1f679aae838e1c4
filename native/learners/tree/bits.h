#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace rowfeed::tree {

// A set of small numbers, as a bit for each.
using Bits = std::vector<uint64_t>;

constexpr size_t kWordBits = 64;

constexpr size_t WordsFor(size_t count) { return (count + kWordBits - 1) / kWordBits; }
constexpr uint64_t BitOf(size_t number) { return uint64_t{1} << (number % kWordBits); }

// Visits, in order, the numbers that are set in `bits`, which is a set's word of index `word`.
template <typename Visit>
void ForEachBit(uint64_t bits, size_t word, Visit&& visit) {
  for (; bits != 0; bits &= bits - 1) visit(word * kWordBits + __builtin_ctzll(bits));
}

}  // namespace rowfeed::tree
