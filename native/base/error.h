#pragma once

#include <stdexcept>
#include <string>

namespace rowfeed {

// A failure that reaches JavaScript as a RowfeedError. `code` is a literal from ErrorCode in src/base/errors.ts.
class Error : public std::runtime_error {
 public:
  Error(const char* code, const std::string& message) : std::runtime_error(message), code_(code) {}
  const char* code() const { return code_; }

 private:
  const char* code_;
};

}  // namespace rowfeed
