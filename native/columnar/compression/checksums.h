#pragma once

#include <cstdint>
#include <string_view>

namespace rowfeed::columnar {

// Of Parquet's pages. It is gzip's.
uint32_t Crc32(std::string_view bytes);

// Of LZ4's frames, with a seed of 0.
uint32_t XxHash32(std::string_view bytes);

}  // namespace rowfeed::columnar
