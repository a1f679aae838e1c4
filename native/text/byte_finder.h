#pragma once

#include <array>
#include <cstdint>

#include "base/words.h"

namespace rowfeed {

// Up to five bytes to look for. Repeat one to look for fewer.
class ByteSet {
 public:
  using Bytes = std::array<char, 5>;
  ByteSet() = default;
  explicit ByteSet(Bytes bytes);

  // Bit i is set if block[i] is in the set, for i below 64.
  uint64_t Match(const char* block) const { return match_(bytes_, block); }

 private:
  Bytes bytes_{};
  uint64_t (*match_)(const Bytes&, const char*) = nullptr;
};

// Visits the bytes of a set in order, 64 bytes of text at a time. The caller sees to it that there is a next one.
class ByteFinder {
 public:
  ByteFinder(const ByteSet& set, const char* from) : set_(set), block_(from), found_(set.Match(from)) {}

  const char* Next() {
    while (found_ == 0) found_ = set_.Match(block_ += 64);
    const char* next = block_ + __builtin_ctzll(found_);
    found_ &= found_ - 1;
    return next;
  }

  // Goes on from `from`, which must not be behind the last byte visited.
  void SkipTo(const char* from) {
    if (from - block_ < 64) {
      found_ &= ~uint64_t{0} << (from - block_);
    } else {
      Restart(from);
    }
  }

  void Restart(const char* from) { found_ = set_.Match(block_ = from); }

 private:
  const ByteSet& set_;
  const char* block_;
  uint64_t found_;
};

}  // namespace rowfeed
