#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace rowfeed {

// A list of strings in two allocations, which is also how one crosses Node-API.
class Strings {
 public:
  void Add(std::string_view text) {
    bytes_.append(text);
    ends_.push_back(static_cast<int64_t>(bytes_.size()));
  }

  void Clear() {
    bytes_.clear();
    ends_.clear();
  }

  std::string_view operator[](int64_t index) const {
    const int64_t begin = index == 0 ? 0 : ends_[index - 1];
    return {bytes_.data() + begin, static_cast<size_t>(ends_[index] - begin)};
  }

  int64_t size() const { return static_cast<int64_t>(ends_.size()); }
  const std::string& bytes() const { return bytes_; }
  const std::vector<int64_t>& ends() const { return ends_; }

 private:
  std::string bytes_;
  std::vector<int64_t> ends_;
};

}  // namespace rowfeed
