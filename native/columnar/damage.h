#pragma once

#include "base/error.h"

namespace rowfeed::columnar {

// `what` is a clause, which JavaScript puts after the file's name and format.
[[noreturn, gnu::cold, gnu::noinline]] inline void Damaged(const char* what) { throw Error("INVALID_DATA", what); }

inline void Require(bool condition, const char* what) {
  if (!condition) Damaged(what);
}

}  // namespace rowfeed::columnar
