#pragma once

#include <cstdlib>
#include <cstring>

#if defined(__x86_64__) && defined(__GNUC__)
#define ROWFEED_HAS_AVX2_PATH 1
// Marks a function that may run only where UseAvx2() holds.
#define ROWFEED_AVX2 __attribute__((target("avx2,bmi,bmi2,popcnt,lzcnt")))
#else
#define ROWFEED_HAS_AVX2_PATH 0
#endif

namespace rowfeed {

// ROWFEED_SIMD=off picks the portable paths, so that tests can compare the two. Ask once for each object or run.
inline bool UseAvx2() {
#if ROWFEED_HAS_AVX2_PATH
  const char* setting = std::getenv("ROWFEED_SIMD");
  if (setting != nullptr && std::strcmp(setting, "off") == 0) return false;
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2");
#else
  return false;
#endif
}

}  // namespace rowfeed
