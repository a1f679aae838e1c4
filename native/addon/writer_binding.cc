#include "addon/bridge.h"
#include "addon/handle.h"
#include "addon/text_values.h"
#include "text/float_audit.h"
#include "text/spelling.h"
#include "text/writer.h"

namespace rowfeed::addon {
namespace {

struct AuditedWriter {
  Writer writer;
  FloatAudit audit;
};

Napi::Value Create(const Napi::CallbackInfo& info) {
  const std::vector<int64_t> triples = IntegersOf(info[1]);
  std::vector<Writer::FieldPlan> plan;
  for (size_t at = 0; at < triples.size(); at += 3) {
    plan.push_back({static_cast<Writer::Kind>(triples[at]), triples[at + 1], triples[at + 2]});
  }
  Writer writer(static_cast<Writer::Syntax>(IntegerOf(info[0])), std::move(plan), info[2].ToBoolean());
  FloatAudit audit(IntegersOf(info[3]), IntegerOf(info[4]));
  return Handle<AuditedWriter>::Wrap(
      info.Env(), std::make_shared<AuditedWriter>(AuditedWriter{std::move(writer), std::move(audit)}));
}

Napi::Value AddLevels(const Napi::CallbackInfo& info) {
  const std::shared_ptr<AuditedWriter> target = Handle<AuditedWriter>::Get(info[0]);
  const std::vector<int64_t> fields = IntegersOf(info[1]);
  ForEachString(info[2], [&](std::string_view level, int64_t index) { target->writer.AddLevel(fields[index], level); });
  return info.Env().Undefined();
}

Napi::Value Write(const Napi::CallbackInfo& info) {
  const View<double> cells = ViewOf<double>(info[1]);
  const View<char> out = ViewOf<char>(info[3]);
  const View<double> row_ends = ViewOf<double>(info[4]);
  const Batch batch{cells.data, row_ends.size, cells.size / row_ends.size, ViewOf<char>(info[2]).data};
  const auto result = std::make_shared<std::pair<FloatAudit::Findings, Writer::Result>>();
  return RunJob(
      info.Env(), {info[1], info[2], info[3], info[4]},
      [=, target = Handle<AuditedWriter>::Get(info[0])] {
        result->first = target->audit.Check(batch);
        if (result->first.overflow_cell >= 0) return;
        result->second = target->writer.Write(batch, out.data, out.size, row_ends.data);
      },
      [result](Napi::Env env) {
        const auto& [findings, written] = *result;
        auto merges = Napi::Float64Array::New(env, 3 * findings.merges.size());
        double* next = merges.Data();
        for (const auto& [column, first, second] : findings.merges) {
          for (const double number : {static_cast<double>(column), first, second}) *next++ = number;
        }
        auto object = Napi::Object::New(env);
        object["rows"] = NumberOf(env, written.rows);
        object["needed"] = NumberOf(env, written.needed);
        object["overflowCell"] = NumberOf(env, findings.overflow_cell);
        object["merges"] = merges;
        return object;
      });
}

Napi::Value Spell(const Napi::CallbackInfo& info) {
  const bool c50 = static_cast<Writer::Syntax>(IntegerOf(info[0])) == Writer::Syntax::kC50;
  Strings spelled;
  ForEachString(info[1], [&](std::string_view text, int64_t index) { spelled.Add(SpellListed(text, index, c50)); });
  return ToJs(info.Env(), spelled);
}

}  // namespace

void RegisterWriter(Napi::Object exports) {
  Export(exports, "createWriter", Create);
  Export(exports, "addLevels", AddLevels);
  Export(exports, "writeRows", Write);
  Export(exports, "spellList", Spell);
  Export(exports, "releaseWriter", Handle<AuditedWriter>::Release);
}

}  // namespace rowfeed::addon
