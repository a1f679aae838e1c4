#include "columnar/compression/checksums.h"

#include <array>

#include "base/words.h"

namespace rowfeed::columnar {
namespace {

constexpr size_t kStep = 16;

// kCrcTables[n][byte] is the remainder of that byte followed by n zeros.
constexpr auto kCrcTables = [] {
  std::array<std::array<uint32_t, 256>, kStep> tables{};
  for (uint32_t byte = 0; byte < 256; ++byte) {
    uint32_t crc = byte;
    for (auto& table : tables) {
      for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ (crc % 2 * 0xedb88320);
      table[byte] = crc;
    }
  }
  return tables;
}();

constexpr std::array<uint32_t, 5> kPrimes{0x9e3779b1, 0x85ebca77, 0xc2b2ae3d, 0x27d4eb2f, 0x165667b1};

constexpr uint32_t Rotate(uint32_t word, int bits) { return (word << bits) | (word >> (32 - bits)); }

}  // namespace

uint32_t Crc32(std::string_view bytes) {
  uint32_t crc = ~uint32_t{0};
  for (; bytes.size() >= kStep; bytes.remove_prefix(kStep)) {
    const uint64_t first = Load(bytes.data()) ^ crc;
    const uint64_t second = Load(bytes.data() + 8);
    crc = 0;
    for (size_t at = 0; at < 8; ++at) {
      crc ^= kCrcTables[15 - at][(first >> (8 * at)) & 0xff] ^ kCrcTables[7 - at][(second >> (8 * at)) & 0xff];
    }
  }
  for (const char byte : bytes) crc = (crc >> 8) ^ kCrcTables[0][(crc ^ static_cast<uint8_t>(byte)) & 0xff];
  return ~crc;
}

uint32_t XxHash32(std::string_view bytes) {
  auto hash = static_cast<uint32_t>(bytes.size());
  if (bytes.size() < kStep) {
    hash += kPrimes[4];
  } else {
    std::array<uint32_t, 4> lanes{kPrimes[0] + kPrimes[1], kPrimes[1], 0, 0 - kPrimes[0]};
    for (; bytes.size() >= kStep; bytes.remove_prefix(kStep)) {
      for (size_t lane = 0; lane < 4; ++lane) {
        lanes[lane] = Rotate(lanes[lane] + Load<uint32_t>(bytes.data() + 4 * lane) * kPrimes[1], 13) * kPrimes[0];
      }
    }
    hash += Rotate(lanes[0], 1) + Rotate(lanes[1], 7) + Rotate(lanes[2], 12) + Rotate(lanes[3], 18);
  }
  for (; bytes.size() >= 4; bytes.remove_prefix(4)) {
    hash = Rotate(hash + Load<uint32_t>(bytes.data()) * kPrimes[2], 17) * kPrimes[3];
  }
  for (const char byte : bytes) hash = Rotate(hash + static_cast<uint8_t>(byte) * kPrimes[4], 11) * kPrimes[0];
  hash = (hash ^ (hash >> 15)) * kPrimes[1];
  hash = (hash ^ (hash >> 13)) * kPrimes[2];
  return hash ^ (hash >> 16);
}

}  // namespace rowfeed::columnar
