#pragma once

#include <napi.h>

#include <memory>
#include <utility>

#include "base/error.h"

namespace rowfeed::addon {

// A native object owned by an opaque JavaScript value. Jobs share ownership, so Release() is safe while they run.
template <typename T>
class Handle {
 public:
  static Napi::Value Wrap(Napi::Env env, std::shared_ptr<T> object) {
    return Napi::External<Handle>::New(env, new Handle(std::move(object)),
                                       [](Napi::Env, Handle* handle) { delete handle; });
  }

  static std::shared_ptr<T> Get(const Napi::Value& value) {
    std::shared_ptr<T> object = Of(value).object_;
    if (!object) throw Error("DISPOSED", "This object was used after dispose().");
    return object;
  }

  // A binding that frees the object now, rather than when its handle is collected.
  static Napi::Value Release(const Napi::CallbackInfo& info) {
    Of(info[0]).object_.reset();
    return info.Env().Undefined();
  }

 private:
  explicit Handle(std::shared_ptr<T> object) : object_(std::move(object)) {}
  static Handle& Of(const Napi::Value& value) { return *value.As<Napi::External<Handle>>().Data(); }

  std::shared_ptr<T> object_;
};

}  // namespace rowfeed::addon
