// The limits that a container sets, through Linux's control groups of either version.
#pragma once

#include <cstdint>
#include <string>

namespace rowfeed {

// `root` is put before each path, so that tests can supply the files. Where there is no limit, each gives INT64_MAX.

// The bytes left under the memory limit. A limit of `machine_memory` or more counts as none.
int64_t ContainerRoom(int64_t machine_memory, const std::string& root = "");

// The processors that the CPU quota pays for, rounded up.
int64_t ContainerProcessors(const std::string& root = "");

// The number that follows `key` in a file, or the file's first word if `key` is empty.
int64_t ReadNumber(const std::string& path, const std::string& key, int64_t fallback);

}  // namespace rowfeed
