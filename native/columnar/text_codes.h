#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>
#include <utility>

#include "text/lexicon.h"
#include "text/strings.h"

namespace rowfeed::columnar {

// Numbers one column's texts. While they repeat, equal ones share a code for the whole file, so JavaScript sees each
// once. After that, every run of rows has a list of its own.
class TextCodes {
 public:
  // `text` is padded, and need not last. Its code is there after the next Flush().
  [[gnu::always_inline]] void Code(std::string_view text, int32_t* code) {
    const auto size = static_cast<int64_t>(text.size());
    if (lexicon_ == nullptr) {
      *code = List(text);
    } else if (size > Lexicon::kInKey || !lexicon_->IsLarge()) {
      *code = static_cast<int32_t>(lexicon_->Find(text.data(), size));
    } else {
      Waiting& waiting = waiting_[next_waiting_++ % waiting_.size()];
      Settle(waiting);
      waiting = {Lexicon::KeyOf(text.data(), size), code};
      lexicon_->Prefetch(waiting.key);
    }
  }
  void Flush() {
    for (Waiting& waiting : waiting_) Settle(waiting);
  }

  // A code plus this is a number that no other text of the file has had.
  int64_t base() const { return base_; }
  bool is_shared() const { return lexicon_ != nullptr; }
  void CountValues(int64_t count) { values_ += count; }

  // Of the texts that got a code in this run of rows.
  int64_t NewCount() const;
  int64_t NewBytes() const;
  void CopyNew(char* bytes, double* ends, int64_t first_byte) const;

  // Shared codes may use `budget` bytes, from which this takes what they do use.
  void StartRun(int64_t& budget);

 private:
  // A text, which its key holds whole, whose place in the lexicon is on its way from memory.
  struct Waiting {
    Lexicon::Key key;
    int32_t* code;
  };

  [[gnu::always_inline]] void Settle(Waiting& waiting) {
    if (waiting.code == nullptr) return;
    const auto* text = reinterpret_cast<const char*>(waiting.key.words.data());
    *std::exchange(waiting.code, nullptr) = static_cast<int32_t>(lexicon_->Find(waiting.key, text));
  }
  int32_t List(std::string_view text);

  std::unique_ptr<Lexicon> lexicon_ = std::make_unique<Lexicon>();
  int64_t known_ = 0;
  int64_t values_ = 0;
  Strings listed_;
  int64_t base_ = 0;
  std::array<Waiting, 16> waiting_{};
  size_t next_waiting_ = 0;
};

}  // namespace rowfeed::columnar
