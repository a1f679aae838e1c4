#include <cstring>
#include <tuple>

#include "addon/bridge.h"
#include "addon/handle.h"
#include "buffer/buffer.h"
#include "platform/system.h"

namespace rowfeed::addon {
namespace {

// Descriptors run out long before memory does, so the collector is told that each is this many bytes.
constexpr int64_t kDescriptorWeight = int64_t{1} << 18;

Napi::Value Create(const Napi::CallbackInfo& info) {
  return Handle<Buffer>::Wrap(info.Env(), std::make_shared<Buffer>(IntegerOf(info[0]), info[1].As<Napi::String>()));
}

Napi::Value Append(const Napi::CallbackInfo& info) {
  return RunJob(info.Env(), {info[1]}, [buffer = BufferOf(info[0]), bytes = ViewOf<char>(info[1])] {
    buffer->Append(bytes.data, bytes.size);
  });
}

Napi::Value Seal(const Napi::CallbackInfo& info) {
  const std::shared_ptr<Buffer> buffer = BufferOf(info[0]);
  buffer->Seal();
  Handle<Buffer>::SetSize(info[0], buffer->size() + kDescriptorWeight);
  auto facts = Napi::Object::New(info.Env());
  facts["size"] = NumberOf(info.Env(), buffer->size());
  facts["descriptor"] = buffer->descriptor();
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

// Gathers into.length floats that lie `stride` bytes apart: part of one column of a dense table.
Napi::Value Gather(const Napi::CallbackInfo& info) {
  const std::shared_ptr<Buffer> buffer = BufferOf(info[0]);
  const int64_t offset = IntegerOf(info[1]);
  const int64_t stride = IntegerOf(info[2]);
  const View<double> into = ViewOf<double>(info[3]);
  if (into.size > 0 && offset + (into.size - 1) * stride + int64_t{sizeof(float)} > buffer->size()) {
    throw Error("INTERNAL", "A column reaches past the end of its buffer.");
  }
  return RunJob(info.Env(), {info[3]}, [=] {
    for (int64_t row = 0; row < into.size; ++row) {
      float value = 0;
      std::memcpy(&value, buffer->data() + offset + row * stride, sizeof value);
      into.data[row] = value;
    }
  });
}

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

}  // namespace

std::shared_ptr<Buffer> BufferOf(const Napi::Value& handle) { return Handle<Buffer>::Get(handle); }

void RegisterBuffer(Napi::Object exports) {
  Export(exports, "createBuffer", Create);
  Export(exports, "appendToBuffer", Append);
  Export(exports, "sealBuffer", Seal);
  Export(exports, "readBufferNow", ReadNow);
  Export(exports, "readBuffer", Read);
  Export(exports, "gatherFloats", Gather);
  Export(exports, "releaseBuffer", Handle<Buffer>::Release);
  Export(exports, "unlinkedFileFlags", UnlinkedFlags);
  Export(exports, "linkFile", Link);
  Export(exports, "allocatePages", AllocatePages);
  Export(exports, "availableMemory", Available);
}

}  // namespace rowfeed::addon
