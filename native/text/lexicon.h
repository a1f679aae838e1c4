#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>
#include <vector>

#include "base/words.h"
#include "text/strings.h"

namespace rowfeed {

// Numbers each distinct pair of a field and its text, in order of first appearance.
class Lexicon {
 public:
  // kPadding bytes past the text must be readable.
  [[gnu::always_inline]] int64_t Find(int64_t field, const char* text, int64_t size) {
    const Key key = KeyOf(field, text, size);
    for (uint64_t slot = Hash(key);; ++slot) {
      const int64_t index = slots_[slot & mask_];
      if (index < 0) return Add(key, {text, static_cast<size_t>(size)});
      if (keys_[index] == key && (size <= kInKey || texts_[index] == std::string_view(text, size))) return index;
    }
  }

  int64_t size() const { return texts_.size(); }
  int64_t field(int64_t index) const { return static_cast<int64_t>(keys_[index].field_and_size >> 32); }
  std::string_view text(int64_t index) const { return texts_[index]; }
  int64_t MemoryUsed() const { return static_cast<int64_t>(texts_.bytes().size()) + size() * kBytesPerEntry; }

  void Clear() {
    keys_.clear();
    texts_.Clear();
    std::fill(slots_.begin(), slots_.end(), -1);
  }

 private:
  static constexpr int64_t kInKey = 16;
  static constexpr int64_t kBytesPerEntry = 80;
  static constexpr uint64_t kFirstSlots = 1024;

  // Holds a short text whole, so that comparing keys is enough; of a longer one, its start and a hash.
  struct Key {
    uint64_t first;
    uint64_t second;
    uint64_t field_and_size;

    bool operator==(const Key& other) const {
      return ((first ^ other.first) | (second ^ other.second) | (field_and_size ^ other.field_and_size)) == 0;
    }
  };

  static uint64_t Mix(uint64_t value) {
    const Wide product = Wide{value ^ 0x2545f4914f6cdd1d} * 0x9e3779b97f4a7c15;
    return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
  }

  static Key KeyOf(int64_t field, const char* text, int64_t size) {
    const uint64_t field_and_size = (static_cast<uint64_t>(field) << 32) | static_cast<uint32_t>(size);
    if (size <= kInKey) {
      const int64_t in_first = std::min<int64_t>(size, 8);
      return {FirstBytes(Load(text), in_first), FirstBytes(Load(text + 8), size - in_first), field_and_size};
    }
    uint64_t hash = Load(text + size - 8);
    for (int64_t offset = 8; offset < size - 8; offset += 8) hash = Mix(hash) + Load(text + offset);
    return {Load(text), hash, field_and_size};
  }

  static uint64_t Hash(const Key& key) { return Mix(Mix(key.first) + Mix(key.second) * 3 + key.field_and_size); }

  [[gnu::noinline]] int64_t Add(const Key& key, std::string_view text) {
    keys_.push_back(key);
    texts_.Add(text);
    // A quarter full at most, since each collision costs a mispredicted branch.
    if (4 * keys_.size() > slots_.size()) {
      slots_.assign(2 * slots_.size(), -1);
      mask_ = slots_.size() - 1;
      for (int64_t index = 0; index < size() - 1; ++index) Place(index);
    }
    Place(size() - 1);
    return size() - 1;
  }

  void Place(int64_t index) {
    uint64_t slot = Hash(keys_[index]);
    while (slots_[slot & mask_] >= 0) ++slot;
    slots_[slot & mask_] = index;
  }

  std::vector<int64_t> slots_ = std::vector<int64_t>(kFirstSlots, -1);
  uint64_t mask_ = kFirstSlots - 1;
  std::vector<Key> keys_;
  Strings texts_;
};

}  // namespace rowfeed
