#include <string>
#include <string_view>

#include "addon/bridge.h"
#include "addon/handle.h"
#include "addon/learner_call.h"
#include "buffer/buffer.h"
#include "host/bound_learner.h"
#include "learners/liblinear/learner.h"
#include "learners/tree/learner.h"
#include "learners/xgboost/learner.h"
#include "support/library.h"

namespace rowfeed::addon {
namespace {

struct BuiltIn {
  const rowfeed_learner* (*learner)();
  void (*check_library)(const std::string& path);
};

BuiltIn BuiltInNamed(const std::string& name) {
  for (const BuiltIn& built_in : {BuiltIn{TreeLearner, nullptr}, BuiltIn{XgboostLearner, CheckXgboost},
                                  BuiltIn{LiblinearLearner, CheckLiblinear}}) {
    if (name == built_in.learner()->name) return built_in;
  }
  throw Error("INTERNAL", "No learner is named " + name + ".");
}

std::string_view BytesOf(const Napi::Value& value) {
  const View<char> view = ViewOf<char>(value);
  return view.size == 0 ? "" : std::string_view(view.data, view.size);
}

template <typename T>
std::vector<T> CopyOf(const Napi::Value& value) {
  const View<T> view = ViewOf<T>(value);
  return {view.data, view.data + view.size};
}

Options OptionsOf(const Napi::Value& value) {
  const auto list = value.As<Napi::Array>();
  Options options;
  for (uint32_t index = 0; index < list.Length(); ++index) {
    const auto option = list.Get(index).As<Napi::Object>();
    options.push_back({option.Get("name").As<Napi::String>(), option.Get("text").As<Napi::String>(),
                       CopyOf<double>(option["numbers"])});
  }
  return options;
}

Napi::Value Describe(Napi::Env env, const rowfeed_learner* learner) {
  auto facts = Napi::Object::New(env);
  facts["handle"] = Handle<rowfeed_learner>::Wrap(env, std::make_shared<rowfeed_learner>(*learner));
  facts["name"] = learner->name;
  facts["format"] = learner->format;
  facts["tasks"] = learner->tasks;
  return facts;
}

Napi::Value OpenBuiltIn(const Napi::CallbackInfo& info) {
  return Describe(info.Env(), BuiltInNamed(info[0].As<Napi::String>()).learner());
}

Napi::Value OpenPlugin(const Napi::CallbackInfo& info) {
  const auto learner = std::make_shared<const rowfeed_learner*>();
  return RunJob(
      info.Env(), {}, [learner, path = info[0].As<Napi::String>().Utf8Value()] { *learner = LoadPlugin(path); },
      [learner](Napi::Env env) { return Describe(env, *learner); });
}

Napi::Value CheckLibrary(const Napi::CallbackInfo& info) {
  return RunJob(info.Env(), {},
                [check = BuiltInNamed(info[0].As<Napi::String>()).check_library,
                 path = info[1].As<Napi::String>().Utf8Value()] { check(path); });
}

Napi::Value Bind(const Napi::CallbackInfo& info) {
  const auto fields = info[1].As<Napi::Object>();
  BoundLearner::Description description{CopyOf<int32_t>(fields["columns"]), std::string(BytesOf(fields["strings"])),
                                        std::string(BytesOf(fields["names"])), IntegerOf(fields["classCount"])};
  return Handle<BoundLearner>::Wrap(
      info.Env(), std::make_shared<BoundLearner>(*Handle<rowfeed_learner>::Get(info[0]), std::move(description)));
}

Napi::Value ShareBuffer(const Napi::CallbackInfo& info) { return Handle<Buffer>::Wrap(info.Env(), BufferOf(info[0])); }

Napi::Value Train(const Napi::CallbackInfo& info) {
  const std::shared_ptr<BoundLearner> bound = Handle<BoundLearner>::Get(info[0]);
  const auto rows = info[1].As<Napi::Object>();
  const std::shared_ptr<Buffer> buffer = BufferOf(rows["buffer"]);
  const Napi::Value labels = rows["labels"];
  const Napi::Value weights = rows["weights"];
  rowfeed_table table =
      bound->Table({buffer->data(), static_cast<size_t>(buffer->size())}, ViewOf<double>(labels).size);
  table.labels = ViewOf<double>(labels).data;
  table.weights = weights.IsUndefined() ? nullptr : ViewOf<double>(weights).data;
  return StartCall(info[3], {labels, weights}, [bound, buffer, table, options = OptionsOf(info[2])](Host& host) {
    return [bytes = bound->Train(table, options, host)](Napi::Env env) {
      return Napi::Buffer<char>::Copy(env, bytes.data(), bytes.size());
    };
  });
}

Napi::Value Load(const Napi::CallbackInfo& info) {
  return StartCall(
      info[3], {info[1]},
      [bound = Handle<BoundLearner>::Get(info[0]), bytes = BytesOf(info[1]), options = OptionsOf(info[2])](Host& host) {
        return [model = std::make_shared<LoadedModel>(bound, bytes, options, host)](Napi::Env env) {
          return Handle<LoadedModel>::Wrap(env, model);
        };
      });
}

Napi::Value Predict(const Napi::CallbackInfo& info) {
  const auto batch = info[1].As<Napi::Object>();
  const Napi::Value bytes = batch["bytes"];
  const Napi::Value scores = batch["scores"];
  const Napi::Value classes = batch["classes"];
  return StartCall(info[3], {bytes, scores, classes},
                   [model = Handle<LoadedModel>::Get(info[0]), rows = BytesOf(bytes), options = OptionsOf(info[2]),
                    into = ViewOf<double>(scores), chosen = ViewOf<int32_t>(classes)](Host& host) {
                     model->Predict(rows, chosen.size, options, host, into.data, chosen.data);
                     return [](Napi::Env env) { return env.Undefined(); };
                   });
}

}  // namespace

void RegisterLearners(Napi::Object exports) {
  RegisterCalls(exports);
  Export(exports, "openBuiltInLearner", OpenBuiltIn);
  Export(exports, "openPlugin", OpenPlugin);
  Export(exports, "checkLibrary", CheckLibrary);
  Export(exports, "bindLearner", Bind);
  Export(exports, "releaseBoundLearner", Handle<BoundLearner>::Release);
  Export(exports, "shareBuffer", ShareBuffer);
  Export(exports, "startTraining", Train);
  Export(exports, "startLoading", Load);
  Export(exports, "startPredicting", Predict);
  Export(exports, "releaseModel", Handle<LoadedModel>::Release);
}

}  // namespace rowfeed::addon
