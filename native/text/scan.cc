#include "text/scan.h"

namespace rowfeed {
namespace {

// The lexicon is only a cache, so it starts afresh rather than grow with the file.
constexpr int64_t kLexiconBudget = int64_t{32} << 20;

}  // namespace

void KnownTexts::Start() {
  if (unresolved() > 0 || lexicon_.MemoryUsed() > kLexiconBudget) {
    lexicon_.Clear();
    values_.clear();
  }
  waiting_.clear();
}

NewTexts KnownTexts::ListNew(int64_t width) const {
  NewTexts found;
  const auto known = static_cast<int64_t>(values_.size());
  for (const auto& [cell, entry] : waiting_) {
    if (entry - known == found.texts.size()) {
      found.texts.Add(lexicon_.text(entry));
      found.fields.push_back(lexicon_.field(entry));
      found.first_rows.push_back(cell / width);
      found.counts.push_back(0);
    }
    ++found.counts[entry - known];
  }
  return found;
}

void KnownTexts::Resolve(const double* values, double* cells) {
  values_.insert(values_.end(), values, values + unresolved());
  for (const auto& [cell, entry] : waiting_) cells[cell] = values_[entry];
  waiting_.clear();
}

}  // namespace rowfeed
