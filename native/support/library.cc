#include "support/library.h"

#include <dlfcn.h>

#include <utility>

#include "base/error.h"

namespace rowfeed {

Library::Library(std::string path) : path_(std::move(path)), handle_(dlopen(path_.c_str(), RTLD_NOW | RTLD_LOCAL)) {
  if (handle_ != nullptr) return;
  const char* reason = dlerror();
  throw Error("LIBRARY_UNAVAILABLE", reason == nullptr ? path_ + ": cannot be loaded" : reason);
}

void Library::Refuse(const std::string& reason) const { throw Error("LIBRARY_UNAVAILABLE", path_ + ": " + reason); }

void* Library::Address(const char* name) const {
  void* address = dlsym(handle_, name);
  if (address == nullptr) Refuse(std::string("it does not export ") + name);
  return address;
}

const rowfeed_learner* LoadPlugin(const std::string& path) {
  const Library library(path);
  const rowfeed_learner* learner = library.Find<const rowfeed_learner*()>("rowfeed_get_learner")();
  if (learner == nullptr) library.Refuse("its rowfeed_get_learner() returned NULL");
  if (learner->abi_version != ROWFEED_ABI_VERSION) {
    library.Refuse("it was built for ABI version " + std::to_string(learner->abi_version) +
                   ", but this rowfeed has version " + std::to_string(ROWFEED_ABI_VERSION));
  }
  if (learner->format < ROWFEED_FORMAT_DENSE || learner->format > ROWFEED_FORMAT_LIBSVM) {
    library.Refuse("its format, " + std::to_string(learner->format) + ", is not a ROWFEED_FORMAT value");
  }
  if ((learner->tasks & (ROWFEED_TASK_CLASSIFY | ROWFEED_TASK_REGRESS)) == 0) library.Refuse("its tasks are not set");
  if (learner->name == nullptr || *learner->name == '\0') library.Refuse("its name is not set");
  if (!learner->train || !learner->load || !learner->predict || !learner->release) {
    library.Refuse("one of its train, load, predict and release functions is NULL");
  }
  return learner;
}

}  // namespace rowfeed
