#include <tuple>

#include "addon/bridge.h"
#include "addon/handle.h"
#include "buffer/buffer.h"
#include "platform/cgroup.h"
#include "platform/system.h"

namespace rowfeed::addon {
namespace {

// Descriptors run out long before memory does, so the collector is told that each is this many bytes.
constexpr int64_t kDescriptorWeight = int64_t{1} << 20;

Napi::Value Create(const Napi::CallbackInfo& info) {
  return Handle<Buffer>::Wrap(
      info.Env(), std::make_shared<Buffer>(IntegerOf(info[0]), info[1].As<Napi::String>(), info[2].ToBoolean()));
}

Napi::Value Append(const Napi::CallbackInfo& info) {
  return RunJob(info.Env(), {info[1]}, [buffer = BufferOf(info[0]), bytes = ViewOf<char>(info[1])] {
    buffer->Append(bytes.data, bytes.size);
  });
}

Napi::Value IsInMemory(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), BufferOf(info[0])->in_memory());
}

Napi::Value MoveToDisk(const Napi::CallbackInfo& info) {
  return RunJob(info.Env(), {}, [buffer = BufferOf(info[0])] { buffer->MoveToDisk(); });
}

Napi::Value Seal(const Napi::CallbackInfo& info) {
  const std::shared_ptr<Buffer> buffer = BufferOf(info[0]);
  buffer->Seal();
  Handle<Buffer>::SetSize(info[0], buffer->size() + kDescriptorWeight);
  auto facts = Napi::Object::New(info.Env());
  facts["size"] = NumberOf(info.Env(), buffer->size());
  facts["inMemory"] = buffer->in_memory();
  return facts;
}

Napi::Value ReadNow(const Napi::CallbackInfo& info) {
  const View<char> into = ViewOf<char>(info[2]);
  BufferOf(info[0])->Read(IntegerOf(info[1]), into.size, into.data);
  return info.Env().Undefined();
}

Napi::Value Read(const Napi::CallbackInfo& info) {
  return RunJob(info.Env(), {info[2]},
                [buffer = BufferOf(info[0]), offset = IntegerOf(info[1]), into = ViewOf<char>(info[2])] {
                  buffer->Read(offset, into.size, into.data);
                });
}

Napi::Value Share(const Napi::CallbackInfo& info) { return Handle<Buffer>::Wrap(info.Env(), BufferOf(info[0])); }

Napi::Value UnlinkedFlags(const Napi::CallbackInfo& info) { return NumberOf(info.Env(), UnlinkedFileFlags()); }

Napi::Value Link(const Napi::CallbackInfo& info) {
  return Napi::Boolean::New(info.Env(), LinkFile(info[0].As<Napi::Number>(), info[1].As<Napi::String>()));
}

Napi::Value AllocatePages(const Napi::CallbackInfo& info) {
  auto pages = std::make_unique<Pages>(IntegerOf(info[0]));
  const auto free_pages = [](Napi::Env /*env*/, void* /*data*/, Pages* owned) { delete owned; };
  const auto memory = Napi::ArrayBuffer::New(info.Env(), pages->as<void>(), pages->size(), free_pages, pages.get());
  std::ignore = pages.release();
  return memory;
}

Napi::Value Available(const Napi::CallbackInfo& info) { return NumberOf(info.Env(), AvailableMemory()); }

Napi::Value Processors(const Napi::CallbackInfo& info) {
  return NumberOf(info.Env(), ContainerProcessors(info[0].As<Napi::String>()));
}

}  // namespace

std::shared_ptr<Buffer> BufferOf(const Napi::Value& handle) { return Handle<Buffer>::Get(handle); }

void RegisterBuffer(Napi::Object exports) {
  Export(exports, "createBuffer", Create);
  Export(exports, "appendToBuffer", Append);
  Export(exports, "isBufferInMemory", IsInMemory);
  Export(exports, "moveBufferToDisk", MoveToDisk);
  Export(exports, "sealBuffer", Seal);
  Export(exports, "readBufferNow", ReadNow);
  Export(exports, "readBuffer", Read);
  Export(exports, "shareBuffer", Share);
  Export(exports, "releaseBuffer", Handle<Buffer>::Release);
  Export(exports, "unlinkedFileFlags", UnlinkedFlags);
  Export(exports, "linkFile", Link);
  Export(exports, "allocatePages", AllocatePages);
  Export(exports, "availableMemory", Available);
  Export(exports, "containerProcessors", Processors);
}

}  // namespace rowfeed::addon
