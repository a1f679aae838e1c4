#pragma once

#include <cstdint>

#include "buffer/buffer.h"
#include "store/rows.h"

namespace rowfeed {

// A dense table in a buffer, which must outlive this. Like StoredRows it copies, to keep out of the resident set.
class DenseRows final : public Rows {
 public:
  DenseRows(const Buffer& buffer, int64_t width) : buffer_(buffer), width_(width) {}
  void Read(const CellRequest& request) const override;

 private:
  const Buffer& buffer_;
  int64_t width_;
};

}  // namespace rowfeed
