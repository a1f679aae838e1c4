#pragma once

#include <stdexcept>
#include <string>

namespace rowfeed {

// A failure that reaches JavaScript as a RowfeedError. `code` is a literal from ErrorCode in src/base/errors.ts.
class Error : public std::runtime_error {
 public:
  // The message leads up to `option`, if there is one, which JavaScript names as the caller knows it.
  Error(const char* code, const std::string& message, const char* option = "")
      : std::runtime_error(message), code_(code), option_(option) {}
  const char* code() const { return code_; }
  const char* option() const { return option_; }

 private:
  const char* code_;
  const char* option_;
};

}  // namespace rowfeed
