#include "addon/bridge.h"

#include <new>
#include <vector>

#include "addon/instance.h"

namespace rowfeed::addon {
namespace {

class Job : public Napi::AsyncWorker {
 public:
  Job(Napi::Env env, std::initializer_list<Napi::Value> pinned, std::function<void()> work,
      std::function<Napi::Value(Napi::Env)> finish)
      : AsyncWorker(env, "rowfeed"), deferred_(env), work_(std::move(work)), finish_(std::move(finish)) {
    for (const Napi::Value& value : pinned) pinned_.push_back(Napi::Persistent(value.As<Napi::Object>()));
  }

  Napi::Promise promise() const { return deferred_.Promise(); }

 private:
  void Execute() override {
    try {
      work_();
    } catch (...) {
      failure_ = std::current_exception();
    }
    // Drops what the work held, here, because freeing gigabytes would stall the JavaScript thread.
    work_ = nullptr;
  }

  void OnOK() override {
    try {
      if (failure_) std::rethrow_exception(failure_);
      deferred_.Resolve(finish_ ? finish_(Env()) : Env().Undefined());
    } catch (...) {
      deferred_.Reject(ToJsError(Env(), std::current_exception()).Value());
    }
  }

  Napi::Promise::Deferred deferred_;
  std::function<void()> work_;
  std::function<Napi::Value(Napi::Env)> finish_;
  std::vector<Napi::ObjectReference> pinned_;
  std::exception_ptr failure_;
};

Napi::Error NewError(Napi::Env env, const char* code, const char* message, const char* option = "") {
  const auto& make_error = Instance::Of(env).make_error;
  if (make_error.IsEmpty()) return Napi::Error::New(env, message);
  return {env, make_error.Call(
                   {Napi::String::New(env, code), Napi::String::New(env, message), Napi::String::New(env, option)})};
}

Napi::Value SetErrorFactory(const Napi::CallbackInfo& info) {
  Instance::Of(info.Env()).make_error = Napi::Persistent(info[0].As<Napi::Function>());
  return info.Env().Undefined();
}

}  // namespace

Napi::Error ToJsError(Napi::Env env, const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const Napi::Error& error) {
    return error;
  } catch (const Error& error) {
    return NewError(env, error.code(), error.what(), error.option());
  } catch (const std::bad_alloc&) {
    return NewError(env, "OUT_OF_MEMORY", "Out of memory. Use fewer rows or columns, or raise the memory limit.");
  } catch (const std::exception& error) {
    return NewError(env, "INTERNAL", error.what());
  } catch (...) {
    return NewError(env, "INTERNAL", "Native code failed for an unknown reason.");
  }
}

void Export(Napi::Object exports, const char* name, Napi::Value (*function)(const Napi::CallbackInfo&)) {
  const auto guarded = [function](const Napi::CallbackInfo& info) {
    return Guarded(info.Env(), [&] { return function(info); });
  };
  exports.Set(name, Napi::Function::New(exports.Env(), guarded, name));
}

Napi::Value RunJob(Napi::Env env, std::initializer_list<Napi::Value> pinned, std::function<void()> work,
                   std::function<Napi::Value(Napi::Env)> finish) {
  auto* job = new Job(env, pinned, std::move(work), std::move(finish));  // deletes itself once settled
  const Napi::Promise promise = job->promise();
  job->Queue();
  return promise;  // NOLINT(clang-analyzer-cplusplus.NewDeleteLeaks)
}

void RegisterErrors(Napi::Object exports) { Export(exports, "setErrorFactory", SetErrorFactory); }

}  // namespace rowfeed::addon
