#pragma once

#include <napi.h>

#include <algorithm>
#include <memory>
#include <utility>

#include "addon/instance.h"
#include "base/error.h"

namespace rowfeed::addon {

// A native object owned by an opaque JavaScript value. Jobs share ownership, so Release() is safe while they run.
template <typename T>
class Handle {
 public:
  static Napi::Value Wrap(Napi::Env env, std::shared_ptr<T> object) {
    return Napi::External<Handle>::New(env, new Handle(std::move(object)), [](Napi::Env collector, Handle* handle) {
      handle->Weigh(collector, 0);
      delete handle;
    });
  }

  static std::shared_ptr<T> Get(const Napi::Value& value) {
    std::shared_ptr<T> object = Of(value).object_;
    if (!object) throw Error("DISPOSED", "This object was used after dispose().");
    return object;
  }

  // A binding that frees the object now, rather than when its handle is collected.
  static Napi::Value Release(const Napi::CallbackInfo& info) {
    Of(info[0]).object_.reset();
    Of(info[0]).Weigh(info.Env(), 0);
    return info.Env().Undefined();
  }

  // Tells the garbage collector how much a handle holds.
  static void SetSize(const Napi::Value& value, int64_t bytes) {
    // This much is urgent enough, and V8 aborts the process when it is told of 32 GiB at once.
    constexpr int64_t kMostTold = int64_t{1} << 30;
    Of(value).Weigh(value.Env(), std::min(bytes, kMostTold));
  }

 private:
  void Weigh(Napi::Env env, int64_t bytes) {
    if (bytes == bytes_) return;
    if (ledger_ == nullptr) ledger_ = Instance::Of(env).ledger;
    ledger_->Add(env, bytes - bytes_);
    bytes_ = bytes;
  }

  explicit Handle(std::shared_ptr<T> object) : object_(std::move(object)) {}
  static Handle& Of(const Napi::Value& value) { return *value.As<Napi::External<Handle>>().Data(); }

  std::shared_ptr<T> object_;
  std::shared_ptr<MemoryLedger> ledger_;
  int64_t bytes_ = 0;
};

}  // namespace rowfeed::addon
