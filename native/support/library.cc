#include "support/library.h"

#include <dlfcn.h>

#include <utility>

#include "base/error.h"
#include "platform/own_symbols.h"

namespace rowfeed {

Library::Library(std::string path) : path_(std::move(path)), handle_(dlopen(path_.c_str(), RTLD_NOW | RTLD_LOCAL)) {
  if (handle_ != nullptr) {
    PreferOwnTemplates(handle_);
    return;
  }
  const char* reason = dlerror();
  throw Error("LIBRARY_UNAVAILABLE", reason == nullptr ? path_ + ": cannot be loaded" : reason);
}

void Library::Refuse(const std::string& reason) const { throw Error("LIBRARY_UNAVAILABLE", path_ + ": " + reason); }

bool Library::Has(const char* name) const { return dlsym(handle_, name) != nullptr; }

void* Library::Address(const char* name) const {
  void* address = dlsym(handle_, name);
  if (address == nullptr) Refuse(std::string("it does not export ") + name);
  return address;
}

}  // namespace rowfeed
