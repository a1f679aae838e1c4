// Delimited text must read the same at every block size, and CSV as a plain byte-by-byte parser reads it.
// The first three bytes choose the dialect and the columns.
#include <cstdint>
#include <string>
#include <vector>

#include "checks/expect.h"
#include "checks/scanned.h"
#include "text/parse_number.h"

namespace rowfeed::checks {
namespace {

constexpr size_t kSettingBytes = 3;

class PlainParser {
 public:
  PlainParser(const std::string& text, const Dialect& dialect) : text_(text), dialect_(dialect) {}

  Scanned Parse(size_t width) {
    Scanned scanned;
    while (at_ < text_.size() && !failed_) {
      std::vector<std::string> row;
      size_t filled = 0;
      bool quoted = false;
      do {
        quoted = ReadField(row.emplace_back());
        if (quoted || !row.back().empty()) filled = row.size();
      } while (!failed_ && text_[at_++] == dialect_.separator);
      if (failed_) break;
      if (text_[at_ - 1] == '\r' && text_[at_] == '\n') ++at_;
      if (row.size() == 1 && width > 1 && !quoted && row[0].find_first_not_of(" \t") == std::string::npos) continue;
      if (filled == 0 && !(dialect_.keep_empty_rows && row.size() >= width)) continue;
      failed_ = (dialect_.trailing_separator ? filled : row.size()) > width ||
                (row.size() < width && !dialect_.pad_short_rows);
      row.resize(width);
      scanned.rows.push_back(row);
    }
    scanned.failed = failed_;
    return scanned;
  }

 private:
  bool AtFieldEnd() const { return text_[at_] == dialect_.separator || IsLineEnd(text_[at_]); }

  void SkipBlanks() {
    while (dialect_.IsBlank(text_[at_])) ++at_;
  }

  // Tells whether the field was quoted.
  bool ReadField(std::string& field) {
    if (dialect_.trim) SkipBlanks();
    if (!dialect_.quoted || text_[at_] != dialect_.quote) {
      while (!AtFieldEnd()) field += text_[at_++];
      while (dialect_.trim && !field.empty() && dialect_.IsBlank(field.back())) field.pop_back();
      return false;
    }
    for (++at_; at_ < text_.size(); field += text_[at_++]) {
      if (text_[at_] == dialect_.quote && text_[++at_] != dialect_.quote) break;
    }
    SkipBlanks();
    failed_ = !AtFieldEnd();
    return true;
  }

  const std::string& text_;
  const Dialect& dialect_;
  size_t at_ = 0;
  bool failed_ = false;
};

Dialect DialectOf(uint8_t flags, uint8_t marks) {
  Dialect dialect;
  dialect.c50 = flags % 8 == 7;
  dialect.quoted = !dialect.c50 && flags % 8 != 6;
  dialect.trim = (flags & 8) != 0;
  dialect.trailing_separator = (flags & 16) != 0;
  dialect.pad_short_rows = (flags & 32) != 0;
  dialect.keep_empty_rows = (flags & 64) != 0;
  dialect.separator = dialect.c50 ? ',' : ",;\t "[marks % 4];
  dialect.quote = (marks & 4) == 0 ? '"' : '\'';
  dialect.escaped = !dialect.c50 && (marks & 32) != 0;
  dialect.aligned = dialect.separator == ' ' && (marks & 64) != 0;
  return dialect;
}

std::vector<Scanner::Mode> ModesOf(uint8_t marks, uint8_t choices) {
  std::vector<Scanner::Mode> modes(1 + marks / 8 % 4);
  for (size_t field = 0; field < modes.size(); ++field) {
    modes[field] = static_cast<Scanner::Mode>(1 + (choices >> (2 * field)) % 4);
  }
  return modes;
}

void ReadAsNumber(std::string& field, char mark) {
  const std::vector<char> padded = Padded(field, kPadding, '\n');
  double number = 0;
  if (ParseNumber(padded.data(), padded.data() + field.size(), mark, number)) field = Printed(number);
}

void ExpectSame(const Scanned& one, const Scanned& other) {
  EXPECT(one.failed == other.failed);
  EXPECT(one.failed || one.rows == other.rows);
}

void Check(const uint8_t* settings, const std::string& text) {
  const Dialect dialect = DialectOf(settings[0], settings[1]);
  const std::vector<Scanner::Mode> modes = ModesOf(settings[1], settings[2]);
  const Scanned whole = ScanInBlocks(text, dialect, modes, INT64_MAX);
  ExpectSame(whole, ScanInBlocks(text, dialect, modes, 1));
  // Leaving out bad rows always gives a table, and changes none that has no bad rows.
  const Scanned skipped = ScanInBlocks(text, dialect, modes, INT64_MAX, true);
  if (!whole.failed) ExpectSame(whole, skipped);
  if (dialect.c50 || dialect.aligned || (dialect.escaped && text.find(dialect.escape) != std::string::npos)) return;

  Scanned plain = PlainParser(text, dialect).Parse(modes.size());
  for (std::vector<std::string>& row : plain.rows) {
    for (size_t field = 0; field < modes.size(); ++field) {
      if (modes[field] == Scanner::Mode::kPointNumber) ReadAsNumber(row[field], '.');
      if (modes[field] == Scanner::Mode::kCommaNumber) ReadAsNumber(row[field], ',');
    }
  }
  ExpectSame(whole, plain);
}

}  // namespace
}  // namespace rowfeed::checks

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using rowfeed::checks::kSettingBytes;
  if (size >= kSettingBytes) rowfeed::checks::Check(data, std::string(data + kSettingBytes, data + size) + '\n');
  return 0;
}
