#pragma once

#include <cstdint>

#include "columnar/output.h"
#include "columnar/page_loader.h"
#include "columnar/workspace.h"

namespace rowfeed::columnar {

// One flat column of one row group or record batch.
class ColumnSource {
 public:
  virtual ~ColumnSource() = default;

  // Adds at least one row and at most `rows`, which is at most kTileRows. Returns false instead if `loader` has a
  // request, and goes on from there when it is called again.
  virtual bool ReadTile(int64_t rows, Output& output, PageLoader& loader, Workspace& workspace) = 0;
};

}  // namespace rowfeed::columnar
