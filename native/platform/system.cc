#include "platform/system.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <new>
#include <utility>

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

#if ROWFEED_LINUX
// The number that follows `key` in a file, or the file's first word if `key` is empty.
int64_t ReadNumber(const std::string& path, const std::string& key, int64_t fallback) {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) {
  }
  int64_t value = 0;
  return file >> value ? value : fallback;
}

struct CgroupFiles {
  const char* root;
  const char* limit;
  const char* usage;
  const char* stat_prefix;
};

// The least room under any limit from this group up to the root. Cached files give way, so they count as room.
int64_t CgroupRoom(const CgroupFiles& files, std::string group) {
  int64_t room = kUnlimited;
  while (true) {
    const std::string folder = files.root + group + "/";
    const int64_t limit = ReadNumber(folder + files.limit, "", kUnlimited);
    if (limit < PhysicalMemory()) {
      const std::string prefix = files.stat_prefix;
      const int64_t cached = ReadNumber(folder + "memory.stat", prefix + "inactive_file", 0) +
                             ReadNumber(folder + "memory.stat", prefix + "active_file", 0);
      room = std::min(room, limit - ReadNumber(folder + files.usage, "", 0) + cached);
    }
    const size_t slash = group.rfind('/');
    if (slash == std::string::npos) return room;
    group.resize(slash);
  }
}

int64_t ContainerRoom() {
  constexpr CgroupFiles kVersion1{"/sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"};
  constexpr CgroupFiles kVersion2{"/sys/fs/cgroup", "memory.max", "memory.current", ""};
  int64_t room = kUnlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);
    if (line.find(":memory:") != std::string::npos) room = std::min(room, CgroupRoom(kVersion1, group));
    if (line.rfind("0::", 0) == 0) room = std::min(room, CgroupRoom(kVersion2, group));
  }
  return room;
}
#endif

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
  return std::max<int64_t>(0, std::min(machine, ContainerRoom()));
#else
  return PhysicalMemory();
#endif
}

int64_t RoomFor(int descriptor) {
  struct statvfs disk {};
  if (fstatvfs(descriptor, &disk) != 0 || disk.f_blocks == 0) return kUnlimited;
  const auto room = static_cast<int64_t>(disk.f_bavail) * static_cast<int64_t>(disk.f_frsize);
#if ROWFEED_LINUX
  constexpr int64_t kTmpfs = 0x01021994;
  struct statfs kind {};
  if (fstatfs(descriptor, &kind) == 0 && static_cast<int64_t>(kind.f_type) == kTmpfs)
    return std::min(room, AvailableMemory());
#endif
  return room;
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
