#pragma once

#include <cstdlib>

#if defined(__GLIBC__) && !defined(ROWFEED_POSIX_ONLY)
#include <malloc.h>
#endif

namespace rowfeed {

// Gives the system back what has been freed in the middle of the heap, which glibc would otherwise keep.
inline void TrimHeap() {
#if defined(__GLIBC__) && !defined(ROWFEED_POSIX_ONLY)
  malloc_trim(0);
#endif
}

}  // namespace rowfeed
