#include "platform/file.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>

namespace rowfeed {
namespace {

// macOS refuses a transfer of 2 GiB.
constexpr int64_t kLongestTransfer = int64_t{1} << 30;

}  // namespace

int64_t ReadAt(int descriptor, int64_t offset, int64_t size, char* into) {
  int64_t done = 0;
  while (done < size) {
    const int64_t count = pread(descriptor, into + done, std::min(size - done, kLongestTransfer), offset + done);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) return -1;
    done += std::max<int64_t>(count, 0);
  }
  return done;
}

bool WriteAt(int descriptor, int64_t offset, int64_t size, const char* bytes) {
  for (int64_t done = 0; done < size;) {
    const int64_t count = pwrite(descriptor, bytes + done, std::min(size - done, kLongestTransfer), offset + done);
    if (count < 0 && errno != EINTR) return false;
    done += std::max<int64_t>(count, 0);
  }
  return true;
}

void CloseFile(int descriptor) { close(descriptor); }

}  // namespace rowfeed
