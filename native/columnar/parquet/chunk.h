#pragma once

#include <cstdint>
#include <memory>

#include "columnar/column_source.h"
#include "columnar/compression/decompressor.h"
#include "columnar/extent.h"

namespace rowfeed::columnar {

struct ParquetChunk {
  // From its first page to the end of the file: some writers get a chunk's length wrong.
  Extent pages;
  int64_t values;
  Codec codec;
  bool is_optional;
};

std::unique_ptr<ColumnSource> OpenParquetChunk(const ParquetChunk& chunk);

}  // namespace rowfeed::columnar
