// Reads and writes at an offset, which any number of threads may do at once.
#pragma once

#include <cstdint>

namespace rowfeed {

// The bytes read, which are fewer than `size` only at the file's end, or -1 with errno set.
int64_t ReadAt(int descriptor, int64_t offset, int64_t size, char* into);

// False, with errno set, unless all was written.
bool WriteAt(int descriptor, int64_t offset, int64_t size, const char* bytes);

void CloseFile(int descriptor);

}  // namespace rowfeed
