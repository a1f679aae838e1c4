#include "platform/system.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <limits>
#include <new>
#include <utility>

#include "platform/cgroup.h"
#include "platform/linux.h"

#if ROWFEED_LINUX
#include <sys/vfs.h>
#endif

namespace rowfeed {
namespace {

constexpr int64_t kUnlimited = std::numeric_limits<int64_t>::max();
// Asking costs several file reads, which only a big allocation repays.
constexpr int64_t kCheckedAllocation = int64_t{64} << 20;

int64_t PhysicalMemory() {
  const int64_t pages = sysconf(_SC_PHYS_PAGES);
  return pages > 0 ? pages * sysconf(_SC_PAGESIZE) : kUnlimited;
}

}  // namespace

int OpenMemoryFile() {
#if ROWFEED_LINUX
  return memfd_create("rowfeed", MFD_CLOEXEC);
#else
  return -1;
#endif
}

int OpenTemporaryFile(const std::string& directory) {
#if ROWFEED_LINUX
  const int nameless = open(directory.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (nameless >= 0) return nameless;
#endif
  std::string path = directory + "/rowfeed-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) return -1;
  unlink(path.c_str());
  fcntl(descriptor, F_SETFD, FD_CLOEXEC);
  return descriptor;
}

int UnlinkedFileFlags() {
#if ROWFEED_LINUX
  if (access("/proc/self/fd", F_OK) == 0) return O_TMPFILE | O_WRONLY;
#endif
  return 0;
}

bool LinkFile(int descriptor, const std::string& path) {
  const std::string open_file = "/proc/self/fd/" + std::to_string(descriptor);
  return linkat(AT_FDCWD, open_file.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

int64_t AvailableMemory() {
#if ROWFEED_LINUX
  const int64_t machine = ReadNumber("/proc/meminfo", "MemAvailable:", PhysicalMemory() / 1024) * 1024;
  return std::max<int64_t>(0, std::min(machine, ContainerRoom(PhysicalMemory())));
#else
  return PhysicalMemory();
#endif
}

int64_t RoomFor(int descriptor) {
  struct statvfs disk {};
  if (fstatvfs(descriptor, &disk) != 0 || disk.f_blocks == 0) return kUnlimited;
  const auto room = static_cast<int64_t>(disk.f_bavail) * static_cast<int64_t>(disk.f_frsize);
  return IsHeldInMemory(descriptor) ? std::min(room, AvailableMemory()) : room;
}

bool IsHeldInMemory([[maybe_unused]] int descriptor) {
#if ROWFEED_LINUX
  constexpr int64_t kTmpfs = 0x01021994;
  struct statfs kind {};
  return fstatfs(descriptor, &kind) == 0 && static_cast<int64_t>(kind.f_type) == kTmpfs;
#else
  return false;
#endif
}

Pages::Pages(int64_t size) {
  if (size == 0) return;
  if (size < 0 || (size >= kCheckedAllocation && size > AvailableMemory())) throw std::bad_alloc();
  void* data = mmap(nullptr, static_cast<size_t>(size), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (data == MAP_FAILED) throw std::bad_alloc();
#if ROWFEED_LINUX
  madvise(data, static_cast<size_t>(size), MADV_HUGEPAGE);
#endif
  data_ = data;
  size_ = size;
}

Pages::Pages(Pages&& other) noexcept
    : data_(std::exchange(other.data_, nullptr)), size_(std::exchange(other.size_, 0)) {}

Pages& Pages::operator=(Pages&& other) noexcept {
  std::swap(data_, other.data_);
  std::swap(size_, other.size_);
  return *this;
}

Pages::~Pages() {
  if (data_ != nullptr) munmap(data_, static_cast<size_t>(size_));
}

}  // namespace rowfeed
