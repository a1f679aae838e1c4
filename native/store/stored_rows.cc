#include "store/stored_rows.h"

#include <algorithm>
#include <type_traits>
#include <utility>

#include "store/block.h"
#include "text/parse_number.h"

namespace rowfeed {
namespace {

// Which of a block's rows are wanted, and how far apart their cells go.
struct Picks {
  std::vector<int64_t> rows;
  int64_t stride;
};

template <typename Stored, typename Out>
void DecodeAs(const ColumnHeader& header, const char* bytes, const Picks& picks, Out* out) {
  const double base = header.base;
  const double scale = kExactPowersOfTen[header.exponent];
  int64_t at = 0;
  for (const int64_t row : picks.rows) {
    const auto stored = Load<Stored>(bytes + row * sizeof(Stored));
    double value = stored;
    if constexpr (std::is_integral_v<Stored>) {
      value = stored >= kFirstCode ? (base + stored) / scale : stored == kMissingCode ? kMissingCell : -0.0;
    }
    out[at] = static_cast<Out>(value);
    at += picks.stride;
  }
}

template <typename Out>
void Decode(const ColumnHeader& header, const char* bytes, const Picks& picks, Out* out) {
  switch (header.form) {
    case Form::kConstant:
      for (size_t index = 0; index < picks.rows.size(); ++index)
        out[index * picks.stride] = static_cast<Out>(header.base);
      return;
    case Form::kCode8:
      return DecodeAs<uint8_t>(header, bytes, picks, out);
    case Form::kCode16:
      return DecodeAs<uint16_t>(header, bytes, picks, out);
    case Form::kCode32:
      return DecodeAs<int32_t>(header, bytes, picks, out);
    case Form::kFloat:
      return DecodeAs<float>(header, bytes, picks, out);
    case Form::kDouble:
      return DecodeAs<double>(header, bytes, picks, out);
  }
}

}  // namespace

StoredRows::StoredRows(std::shared_ptr<const Buffer> buffer, int64_t width)
    : buffer_(std::move(buffer)), width_(width) {}

void StoredRows::AddBlock(int64_t offset, int64_t rows) {
  offsets_.push_back(offset);
  first_rows_.push_back(first_rows_.back() + rows);
}

void StoredRows::Read(const CellRequest& request) const {
  if (request.columns.empty()) return;
  const auto [first_column, last_column] = std::minmax_element(request.columns.begin(), request.columns.end());
  std::vector<ColumnHeader> headers(*last_column + 1);
  std::vector<int64_t> starts(headers.size() + 1, width_ * int64_t{sizeof(ColumnHeader)});
  std::vector<char> bytes;
  Picks picks{{}, request.row_stride};
  for (int64_t done = 0; done < request.row_count; done += static_cast<int64_t>(picks.rows.size())) {
    const auto end = std::upper_bound(first_rows_.begin(), first_rows_.end(), request.Row(done));
    const int64_t first = end[-1];
    const int64_t offset = offsets_[end - first_rows_.begin() - 1];
    picks.rows.clear();
    for (int64_t index = done; index < request.row_count; ++index) {
      if (request.Row(index) < first || request.Row(index) >= *end) break;
      picks.rows.push_back(request.Row(index) - first);
    }

    buffer_->Read(offset, static_cast<int64_t>(headers.size() * sizeof(ColumnHeader)),
                  reinterpret_cast<char*>(headers.data()));
    for (size_t column = 0; column < headers.size(); ++column) {
      starts[column + 1] = starts[column] + (*end - first) * BytesPerCell(headers[column].form);
    }
    const int64_t skipped = starts[*first_column];
    bytes.resize(starts.back() - skipped);
    buffer_->Read(offset + skipped, starts.back() - skipped, bytes.data());
    int64_t at = done * request.row_stride;
    for (const int64_t column : request.columns) {
      const char* stored = bytes.data() + (starts[column] - skipped);
      std::visit([&](auto* cells) { Decode(headers[column], stored, picks, cells + at); }, request.cells);
      at += request.column_stride;
    }
  }
}

}  // namespace rowfeed
