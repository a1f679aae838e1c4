#pragma once

#include <napi.h>

#include <algorithm>
#include <cstdint>

namespace rowfeed::addon {

// Tells the garbage collector how much native memory is held, so that it does not leave gigabytes lying around.
// Each report may cost a collection of the user's whole heap, so the first part goes unreported.
class MemoryLedger {
 public:
  void Add(Napi::Env env, int64_t bytes) {
    held_ += bytes;
    const int64_t change = std::max<int64_t>(held_ - kUnreported, 0) - reported_;
    int64_t total = 0;
    if (change != 0) napi_adjust_external_memory(env, change, &total);
    reported_ += change;
  }

 private:
  static constexpr int64_t kUnreported = int64_t{256} << 20;

  int64_t held_ = 0;
  int64_t reported_ = 0;
};

}  // namespace rowfeed::addon
