// The only home of Linux-only calls. Each has a POSIX fallback, which ROWFEED_POSIX_ONLY selects on Linux too.
#pragma once

#include <cstdint>
#include <string>

namespace rowfeed {

// A descriptor for a nameless file held in memory, or -1 where the system has none.
int OpenMemoryFile();

// A descriptor for a nameless file in `directory`, or -1 with errno set.
int OpenTemporaryFile(const std::string& directory);

// Flags with which open() on a folder makes a file that has no name until LinkFile(); 0 where the system cannot.
int UnlinkedFileFlags();
bool LinkFile(int descriptor, const std::string& path);

// Bytes that this process can still use, within its container's limit.
int64_t AvailableMemory();

// Bytes by which a file can still grow: its disk's free space, or less where that "disk" is memory.
int64_t RoomFor(int descriptor);

// Whether a file takes memory that cannot be given back, as one on tmpfs does.
bool IsHeldInMemory(int descriptor);

// Zeroed, page-aligned memory for a big array; on huge pages, first touch is several times cheaper.
class Pages {
 public:
  Pages() = default;
  // Throws std::bad_alloc, also when `size` is more than AvailableMemory(): touching it would get the process killed.
  explicit Pages(int64_t size);
  Pages(Pages&& other) noexcept;
  Pages& operator=(Pages&& other) noexcept;
  ~Pages();

  template <typename T>
  T* as() const {
    return static_cast<T*>(data_);
  }
  int64_t size() const { return size_; }

 private:
  void* data_ = nullptr;
  int64_t size_ = 0;
};

}  // namespace rowfeed
