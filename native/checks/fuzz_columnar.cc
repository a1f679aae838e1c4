// A column must be refused, or read the same however its rows are cut and wherever its pages are held.
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "checks/expect.h"
#include "checks/sample_pages.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using rowfeed::checks::DecodeColumn;
  static const std::string folder = std::filesystem::temp_directory_path();
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  const auto whole = DecodeColumn(input, {1 << 20, 1 << 24, 1, folder});
  const auto rows = static_cast<int64_t>(1 + size % 37);
  EXPECT(whole == DecodeColumn(input, {rows, size % 8 == 0 ? 0 : 1 << 24, 1, folder}));
  return 0;
}
