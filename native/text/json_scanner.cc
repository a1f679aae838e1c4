#include "text/json_scanner.h"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/error.h"
#include "text/dialect.h"
#include "text/json_tokens.h"
#include "text/parse_number.h"

namespace rowfeed {
namespace {

constexpr int64_t kMostOtherKeys = 10000;
constexpr int64_t kInWords = 16;

// Where a number ends, if a comma or a brace follows it within 24 bytes; else `at`.
[[gnu::always_inline]] inline const char* NumberEnd(const char* at) {
  for (int64_t offset = 0; offset < 24; offset += sizeof(uint64_t)) {
    const uint64_t word = Load(at + offset);
    const uint64_t stops = MatchBytes(word, ',') | MatchBytes(word, '}');
    if (stops != 0) return at + offset + __builtin_ctzll(stops) / 8;
  }
  return at;
}

}  // namespace

JsonScanner::JsonScanner(const std::vector<Column>& columns, bool skips_other_keys)
    : known(static_cast<int64_t>(columns.size())),
      width_(static_cast<int64_t>(columns.size())),
      skips_other_keys_(skips_other_keys),
      keys_(columns.size()) {
  for (int64_t column = 0; column < width_; ++column) {
    const std::string padded = columns[column].name + std::string(kPadding, '\0');
    if (names_.Find(padded.data(), static_cast<int64_t>(padded.size()) - kPadding) != column) {
      throw Error("INTERNAL", "Two columns have one name.");
    }
    keys_[column].mode = columns[column].mode;
  }
}

// Gives the key's value, or null.
const char* JsonScanner::FindKey(const char* at, int64_t& index) {
  if (*at != '"' || names_.size() > width_ + kMostOtherKeys) return nullptr;
  const char* after = json::SkipStringRest(at + 1);
  if (after == nullptr || *json::SkipSpaces(after) != ':') return nullptr;
  std::string name(after - at + kPadding, '\0');
  const char* name_end = json::Unescape(at + 1, after - 1, name.data());
  // An empty key is renamed.
  if (name_end == nullptr || name_end == name.data()) return nullptr;
  index = names_.Find(name.data(), name_end - name.data());
  keys_.resize(names_.size());
  if (index >= width_ && !skips_other_keys_) return nullptr;

  const char* value = json::SkipSpaces(json::SkipSpaces(after) + 1);
  Key& key = keys_[index];
  key.spelled.assign(at, value);
  for (int64_t word = 0; word < 2; ++word) {
    key.masks[word] = FirstBytes(~uint64_t{0}, std::clamp<int64_t>(value - at - 8 * word, 0, 8));
    key.words[word] = Load(at + 8 * word) & key.masks[word];
  }
  return value;
}

const char* JsonScanner::ScanText(const char* at, int64_t cell, const ScanOutput& output, Result& result) {
  const char* end = json::SkipValue(at);
  if (end == nullptr) return nullptr;
  char* const length = output.text + result.text_size;
  char* const text = length + sizeof(TextLength);
  const char* text_end = *at == '"' ? json::Unescape(at + 1, end - 1, text) : nullptr;
  if (text_end != nullptr && *text != '{') {
    Store(length, static_cast<TextLength>(text_end - text));
    output.cells[cell] = static_cast<double>(result.text_size);
    result.text_size = text_end - output.text;
  } else {
    output.cells[cell] = AppendText(at, end - at, output.text, result.text_size);
    result.raw_cells.push_back(cell);
  }
  return end;
}

[[gnu::always_inline]] inline const char* JsonScanner::ScanValue(const char* at, int64_t column, int64_t cell,
                                                                 const ScanOutput& output, Result& result) {
  const ScanMode mode = keys_[column].mode;
  if (mode == ScanMode::kSkip) return json::SkipValue(at);
  if (mode == ScanMode::kUnknown) return Load<uint32_t>(at) == Load<uint32_t>("null") ? at + 4 : nullptr;
  const char* end = nullptr;
  if (*at == '"') {
    const char* stop = json::FindStringStop(at + 1);
    const int64_t size = stop - at - 1;
    if (*stop == '"') {
      end = stop + 1;
      if (size == 0 || (mode >= ScanMode::kDate && ParseTime(mode, at + 1, size, output.cells[cell]))) return end;
      // Text that starts with a brace may be Extended JSON.
      if (mode == ScanMode::kText && at[1] != '{') {
        output.cells[cell] = AppendText(at + 1, size, output.text, result.text_size);
        return end;
      }
    }
  } else if (Load<uint32_t>(at) == Load<uint32_t>("null")) {
    return at + 4;
  } else if (mode == ScanMode::kPointNumber) {
    if (const char* stop = NumberEnd(at); ParseNumber(at, stop, '.', output.cells[cell])) return stop;
  } else if (Load<uint32_t>(at + (*at == 'f' ? 1 : 0)) == Load<uint32_t>(*at == 'f' ? "alse" : "true")) {
    end = at + (*at == 'f' ? 5 : 4);
  }
  if (mode == ScanMode::kText) return ScanText(at, cell, output, result);
  if (end == nullptr) end = json::SkipValue(at);
  if (end == nullptr || (mode == ScanMode::kPointNumber && ParseNumber(at, end, '.', output.cells[cell]))) return end;
  known.Store(column, at, end - at, cell);
  return end;
}

// Gives what follows the closing brace, or null.
[[gnu::always_inline]] inline const char* JsonScanner::ScanRow(const char* at, const char* end,
                                                               const ScanOutput& output, Result& result) {
  const int64_t row = result.rows * width_;
  std::fill_n(output.cells + row, width_, kNoValue);
  ++row_number_;
  at = json::SkipSpaces(at + 1);
  if (*at == '}') return at + 1;
  for (int64_t previous = -1;;) {
    // Rows mostly have their keys in one order and spelling.
    int64_t index = previous < 0 ? first_key_ : keys_[previous].next;
    const Key& likely = keys_[index];
    const auto size = static_cast<int64_t>(likely.spelled.size());
    if ((((Load(at) & likely.masks[0]) ^ likely.words[0]) | ((Load(at + 8) & likely.masks[1]) ^ likely.words[1])) ==
            0 &&
        (size <= kInWords || (size <= end - at && std::memcmp(at, likely.spelled.data(), size) == 0)) &&
        at[size] != ' ') {
      at += size;
    } else {
      at = FindKey(at, index);
      if (at == nullptr) return nullptr;
      (previous < 0 ? first_key_ : keys_[previous].next) = index;
    }
    if (std::exchange(keys_[index].last_row, row_number_) == row_number_) return nullptr;
    at = ScanValue(at, index, row + index, output, result);
    if (at == nullptr) return nullptr;
    if (*at != ',') {
      at = json::SkipSpaces(at);
      if (*at != ',') return *at == '}' ? at + 1 : nullptr;
    }
    at = json::SkipSpaces(at + 1);
    previous = index;
  }
}

JsonScanner::Result JsonScanner::Scan(const char* text, int64_t size, const ScanOutput& output) {
  known.Start(output.cells);
  Result result;
  const char* const end = text + size;
  for (const char* at = text; at < end; ++at) {
    at = json::SkipSpaces(at);
    if (*at == '{' && result.rows < output.most_rows) {
      output.row_starts[result.rows] = static_cast<double>(at - text);
      at = ScanRow(at, end, output, result);
      ++result.rows;
    }
    if (at != nullptr) at = json::SkipSpaces(at);
    result.gave_up = at == nullptr || !IsLineEnd(*at);
    if (result.gave_up) return result;
  }
  result.unknown = known.Finish(width_);
  return result;
}

}  // namespace rowfeed
