// The native view of a Batch; see src/schema/batch.ts.
#pragma once

#include <cstdint>
#include <string_view>

#include "base/words.h"

namespace rowfeed {

// A text cell holds the offset, in the batch's text, of a length of this type and then the bytes.
using TextLength = uint32_t;

struct Batch {
  const double* cells;  // row by row; NaN is missing
  int64_t rows;
  int64_t width;
  const char* text;

  const double* row(int64_t index) const { return cells + index * width; }

  std::string_view TextAt(double cell) const {
    const char* at = text + static_cast<int64_t>(cell);
    return {at + sizeof(TextLength), Load<TextLength>(at)};
  }
};

}  // namespace rowfeed
