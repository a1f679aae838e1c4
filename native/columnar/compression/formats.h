// The two formats that are only literals and copies. Each fills `out` exactly, or throws. `in` and `out` are padded.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace rowfeed::columnar {

void DecompressSnappy(std::string_view in, char* out, int64_t size);
void DecompressLz4Block(std::string_view in, char* out, int64_t size);
// Blocks with Hadoop's lengths before each, or one bare block: Parquet's writers have meant both by LZ4.
void DecompressHadoopLz4(std::string_view in, char* out, int64_t size);
void DecompressLz4Frames(std::string_view in, char* out, int64_t size);

// The ranges may overlap.
inline void Copy16(char* to, const char* from) {
  char bytes[16];
  std::memcpy(bytes, from, sizeof bytes);
  std::memcpy(to, bytes, sizeof bytes);
}

// Appends `size` bytes from `distance` back, which repeat if that is less. It may write 15 bytes more.
inline void CopyMatch(char* to, int64_t distance, int64_t size) {
  const char* from = to - distance;
  char* const end = to + size;
  for (; to - from < 16 && to < end; to += to - from) Copy16(to, from);
  for (; to < end; to += 16, from += 16) Copy16(to, from);
}

}  // namespace rowfeed::columnar
