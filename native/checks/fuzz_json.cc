// JSON Lines must scan the same as one block and line by line, and alike whether a value is read or only checked.
// The first byte chooses the columns' modes. test/files/fast-paths.test.ts compares the values with JSON.parse's.
#include <cstdint>
#include <string>
#include <vector>

#include "checks/expect.h"
#include "checks/scanned.h"
#include "text/json_scanner.h"

namespace rowfeed::checks {
namespace {

constexpr int64_t kWidth = 3;

// How many rows there are, or -1 if it gives up.
int64_t CountRows(JsonScanner& scanner, const std::string& block) {
  const std::vector<char> input = Padded(block, kPadding, '"');
  const auto most_rows = static_cast<int64_t>(block.size()) / 2;
  std::vector<double> cells(most_rows * kWidth);
  std::vector<double> starts(most_rows);
  std::vector<char> text(block.size() + cells.size() * sizeof(TextLength));
  const JsonScanner::Result result = scanner.Scan(input.data(), static_cast<int64_t>(block.size()),
                                                  {cells.data(), starts.data(), most_rows, text.data()});
  if (result.gave_up) return -1;
  EXPECT(result.text_size <= static_cast<int64_t>(text.size()) &&
         result.unknown.texts.size() == scanner.known.unresolved());
  scanner.known.Resolve(std::vector<double>(scanner.known.unresolved()).data(), cells.data());
  return result.rows;
}

void Check(uint8_t choice, const std::string& text) {
  const auto mode = [&](int step) {
    return static_cast<ScanMode>((choice / step) % static_cast<int>(ScanMode::kUnknown));
  };
  const auto scanner = [](ScanMode first, ScanMode second, ScanMode third) {
    return JsonScanner({{"a", first}, {"b", second}, {"a name of over sixteen bytes", third}}, true);
  };
  JsonScanner whole = scanner(mode(1), mode(10), ScanMode::kText);
  JsonScanner skipping = scanner(ScanMode::kSkip, ScanMode::kSkip, ScanMode::kSkip);
  JsonScanner by_line = scanner(mode(1), mode(10), ScanMode::kText);
  int64_t rows = 0;
  for (size_t at = 0, end = 0; at < text.size() && rows >= 0; at = end) {
    end = text.find('\n', at) + 1;
    const int64_t count = CountRows(by_line, text.substr(at, end - at));
    rows = count < 0 ? -1 : rows + count;
  }
  EXPECT(CountRows(whole, text) == rows && CountRows(skipping, text) == rows);
}

}  // namespace
}  // namespace rowfeed::checks

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size > 0) rowfeed::checks::Check(data[0], std::string(data + 1, data + size) + '\n');
  return 0;
}
