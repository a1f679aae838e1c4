// Eight bytes at a time in one register. The first byte in memory is the lowest.
#pragma once

#include <cstdint>
#include <cstring>

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "rowfeed needs a little-endian machine");

namespace rowfeed {

// Inner loops read and write whole words, so their buffers have this many spare bytes at the end.
constexpr int64_t kPadding = 64;

using Wide = unsigned __int128;

constexpr uint64_t EveryByte(uint8_t byte) { return uint64_t{0x0101010101010101} * byte; }

template <typename T = uint64_t>
inline T Load(const char* at) {
  T value;
  std::memcpy(&value, at, sizeof value);
  return value;
}

template <typename T>
inline void Store(char* at, T value) {
  std::memcpy(at, &value, sizeof value);
}

template <typename To, typename From>
inline To BitCast(From from) {
  return Load<To>(reinterpret_cast<const char*>(&from));
}

// The top bit of each byte of `word` that equals `byte`.
constexpr uint64_t MatchBytes(uint64_t word, uint8_t byte) {
  const uint64_t difference = word ^ EveryByte(byte);
  return ~(((difference & EveryByte(0x7f)) + EveryByte(0x7f)) | difference) & EveryByte(0x80);
}

// Keeps the first `count` bytes, from 0 to 8. Two shifts, because one of 64 bits is undefined.
constexpr uint64_t FirstBytes(uint64_t word, int64_t count) {
  return word & ~(~uint64_t{0} << (4 * count) << (4 * count));
}

}  // namespace rowfeed
