#include <cmath>
#include <memory>
#include <random>
#include <vector>

#include "checks/checks.h"
#include "checks/expect.h"
#include "store/block.h"
#include "store/stored_rows.h"

namespace rowfeed::checks {
namespace {

constexpr int64_t kWidth = 8;

double CellOf(int64_t column, std::mt19937_64& random) {
  if (random() % 16 == 0) return random() % 2 == 0 ? kMissingCell : -0.0;
  if (column == 0) return BitCast<double>(random());
  if (column == 1) return BitCast<float>(static_cast<uint32_t>(random()));
  return static_cast<double>(random() >> (64 - 8 * (column - 1)) >> (random() % 2)) / (column % 2 == 0 ? 1 : 1000);
}

}  // namespace

// Blocks of every form, read back on several threads at once.
void CheckStore(const std::string& folder) {
  std::mt19937_64 random(1);
  const auto buffer = std::make_shared<Buffer>(1000, folder);
  StoredRows stored(buffer, kWidth);
  BlockEncoder encoder(false);
  std::vector<double> cells;
  for (const int64_t rows : {1, 15, 16, 17, 1000, 2}) {
    const size_t start = cells.size();
    for (int64_t cell = 0; cell < rows * kWidth; ++cell) cells.push_back(CellOf(cell % kWidth, random));
    const std::string_view block = encoder.Encode({&cells[start], rows, kWidth, nullptr});
    stored.AddBlock(buffer->size(), rows);
    buffer->Append(block.data(), static_cast<int64_t>(block.size()));
  }
  OnThreads(3, [&](int thread) {
    std::mt19937_64 picker(thread);
    std::vector<int64_t> rows(500);
    for (int64_t& row : rows) row = static_cast<int64_t>(picker() % (cells.size() / kWidth));
    for (int64_t column = 0; column < kWidth; ++column) {
      std::vector<double> back(rows.size());
      stored.Read({0, static_cast<int64_t>(rows.size()), rows.data(), {column}, back.data(), 1, 0});
      for (size_t at = 0; at < rows.size(); ++at) {
        const double cell = cells[rows[at] * kWidth + column];
        EXPECT(std::isnan(cell) ? std::isnan(back[at]) : BitCast<uint64_t>(cell) == BitCast<uint64_t>(back[at]));
      }
    }
  });
}

}  // namespace rowfeed::checks
