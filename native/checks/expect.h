#pragma once

#include <cstdio>
#include <cstdlib>

// Aborts, so that libFuzzer keeps the input and the sanitizer prints the stack.
#define EXPECT(condition) ((condition) ? void() : ::rowfeed::checks::Fail(__FILE__, __LINE__, #condition))

namespace rowfeed::checks {

[[noreturn]] inline void Fail(const char* file, int line, const char* condition) {
  std::fprintf(stderr, "%s:%d: expected %s\n", file, line, condition);
  std::abort();
}

}  // namespace rowfeed::checks
