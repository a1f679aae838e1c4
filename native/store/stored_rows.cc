#include "store/stored_rows.h"

#include <algorithm>
#include <utility>

#include "store/block_reader.h"

namespace rowfeed {

StoredRows::StoredRows(std::shared_ptr<const Buffer> buffer, int64_t width)
    : buffer_(std::move(buffer)), width_(width) {}

void StoredRows::AddBlock(int64_t offset, int64_t rows) {
  offsets_.push_back(offset);
  first_rows_.push_back(first_rows_.back() + rows);
}

void StoredRows::Read(const CellRequest& request) const {
  if (request.columns.empty()) return;
  BlockReader reader(*buffer_, width_, request);
  for (int64_t done = 0; done < request.row_count;) {
    const auto end = std::upper_bound(first_rows_.begin(), first_rows_.end(), request.Row(done));
    done += reader.Read(offsets_[end - first_rows_.begin() - 1], end[-1], *end - end[-1], done);
  }
}

}  // namespace rowfeed
