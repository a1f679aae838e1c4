#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace rowfeed {

// A struct of rowfeed.h that was filled against an older or a newer header, as this header has it.
template <typename Struct>
Struct AsCurrent(const Struct* given) {
  Struct current{};
  int64_t size = 0;
  std::memcpy(&size, given, sizeof size);
  std::memcpy(&current, given, std::clamp<int64_t>(size, 0, sizeof current));
  return current;
}

}  // namespace rowfeed
