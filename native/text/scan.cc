#include "text/scan.h"

namespace rowfeed {
namespace {

// The lexicon is only a cache, so it starts afresh rather than grow with the file.
constexpr int64_t kLexiconBudget = int64_t{32} << 20;

}  // namespace

void KnownTexts::Start(double* cells) {
  int64_t used = 0;
  for (const auto& field : fields_) used += field ? field->lexicon.MemoryUsed() : 0;
  if (unresolved() > 0 || used > kLexiconBudget) {
    for (auto& field : fields_) field.reset();
  }
  cells_ = cells;
  queued_ = 0;
  new_.clear();
  waiting_.clear();
}

void KnownTexts::Wait(FieldTexts& field, int64_t index, int64_t entry, int64_t cell) {
  const size_t unknown = entry - field.values.size();
  if (unknown == field.listed.size()) {
    field.listed.push_back(unresolved());
    new_.push_back({index, entry, cell, 0});
  }
  ++new_[field.listed[unknown]].count;
  waiting_.push_back({cell, field.listed[unknown]});
  cells_[cell] = kNoValue;
}

void KnownTexts::LookUpQueued() {
  for (int64_t at = 0; at < queued_; ++at) {
    const auto& [key, index, cell] = queue_[at];
    FieldTexts& field = *fields_[index];
    Take(field, index, field.lexicon.Find(key, reinterpret_cast<const char*>(key.words.data())), cell);
  }
  queued_ = 0;
}

NewTexts KnownTexts::Finish(int64_t width) {
  LookUpQueued();
  NewTexts found;
  for (const auto& [field, entry, first_cell, count] : new_) {
    found.texts.Add(fields_[field]->lexicon.text(entry));
    found.fields.push_back(field);
    found.first_rows.push_back(first_cell / width);
    found.counts.push_back(count);
  }
  return found;
}

void KnownTexts::Resolve(const double* values, double* cells) {
  for (int64_t text = 0; text < unresolved(); ++text) {
    FieldTexts& field = *fields_[new_[text].field];
    field.values.push_back(values[text]);
    field.listed.clear();
  }
  for (const auto& [cell, text] : waiting_) cells[cell] = values[text];
  new_.clear();
  waiting_.clear();
}

}  // namespace rowfeed
