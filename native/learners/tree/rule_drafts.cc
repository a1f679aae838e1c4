#include "learners/tree/rule_drafts.h"

#include <algorithm>
#include <array>
#include <limits>
#include <map>
#include <mutex>
#include <set>
#include <utility>

#include "learners/tree/bits.h"
#include "learners/tree/prune.h"

namespace rowfeed::tree {
namespace {

// Each condition was chosen for how well it fits these very cases, so it has to help by a margin.
constexpr double kTolerance = 1.1;

// For each node, the cases that pass the test which leads into it, wherever in the tree they belong.
class Passes {
 public:
  Passes(const Job& job, const Tree& tree, const Cases& cases)
      : words_(WordsFor(cases.size())), bits_(static_cast<int64_t>(tree.size() * words_ * 8)) {
    std::map<int64_t, std::vector<const Node*>> by_column;
    for (const Node& node : tree) {
      if (!node.IsLeaf()) by_column[node.test.column].push_back(&node);
    }
    std::vector<const std::vector<const Node*>*> groups;
    groups.reserve(by_column.size());
    for (const auto& entry : by_column) groups.push_back(&entry.second);
    job.workers.ForEach(static_cast<int64_t>(groups.size()), [&](int64_t index, int) {
      std::vector<float> cells;
      cells.reserve(words_ * kWordBits);
      job.ForEachCell(cases, groups[index]->front()->test.column,
                      [&](const Case&, float cell) { cells.push_back(cell); });
      cells.resize(words_ * kWordBits, std::numeric_limits<float>::quiet_NaN());
      for (const Node* node : *groups[index]) {
        job.workers.Check();
        if (node->test.levels.empty()) {
          MarkSides(*node, cells);
        } else {
          MarkLevels(*node, cells);
        }
      }
    });
  }

  size_t words() const { return words_; }
  uint64_t* Of(int64_t node) const { return bits_.as<uint64_t>() + node * words_; }

 private:
  void MarkSides(const Node& node, const std::vector<float>& cells) const {
    const auto cut = static_cast<float>(node.test.threshold);
    for (size_t word = 0; word < words_; ++word) {
      const float* cell = &cells[word * kWordBits];
      Of(node.first_child)[word] = Pack(cell, [cut](float value) { return value <= cut; });
      Of(node.first_child + 1)[word] = Pack(cell, [cut](float value) { return value > cut; });
    }
  }

  void MarkLevels(const Node& node, const std::vector<float>& cells) const {
    const Code last = node.test.levels.back().level;
    std::vector<uint64_t*> sets(static_cast<size_t>(last) + 1);
    for (const auto& [level, branch] : node.test.levels) sets[level] = Of(node.first_child + branch);
    for (size_t at = 0; at < cells.size(); ++at) {
      uint64_t* set = cells[at] <= static_cast<float>(last) ? sets[static_cast<size_t>(cells[at])] : nullptr;
      if (set != nullptr) set[at / kWordBits] |= BitOf(at);
    }
  }

  // Compares into bytes, which vectorizes. A multiplication then gathers eight of those into bits.
  template <typename Holds>
  static uint64_t Pack(const float* cells, Holds holds) {
    std::array<uint8_t, kWordBits> flags;
    for (size_t bit = 0; bit < kWordBits; ++bit) flags[bit] = holds(cells[bit]) ? 1 : 0;
    uint64_t bits = 0;
    for (size_t first = 0; first < kWordBits; first += 8) {
      uint64_t eight = 0;
      for (size_t bit = 0; bit < 8; ++bit) eight |= uint64_t{flags[first + bit]} << (8 * bit);
      bits |= (eight * 0x0102040810204080 >> 56) << first;
    }
    return bits;
  }

  size_t words_;
  Pages bits_;
};

// Drops a rule's conditions one at a time, while that hardly raises its pessimistic error rate.
class Simplifier {
 public:
  Simplifier(const Job& job, const Cases& cases, const Passes& passes, Draft& draft)
      : job_(job),
        cases_(cases),
        passes_(passes),
        draft_(draft),
        pessimist_(job.settings.confidence),
        gained_(draft.nodes.size()),
        counted_(passes.words()),
        failed_(passes.words()),
        failed_twice_(passes.words()) {}

  void Run() {
    FindFailures();
    ForEachCovered([&](size_t at) { Add(at, cover_); });
    while (draft_.nodes.size() > 1) {
      job_.workers.Check();
      CountNearMisses();
      size_t weakest = 0;
      for (size_t index = 1; index < gained_.size(); ++index) {
        if (RateWith(gained_[index]) < RateWith(gained_[weakest])) weakest = index;
      }
      if (RateWith(gained_[weakest]) > RateWith({}) * kTolerance) break;
      cover_ = {cover_.cases + gained_[weakest].cases, cover_.errors + gained_[weakest].errors};
      gained_.erase(gained_.begin() + static_cast<int64_t>(weakest));
      draft_.nodes.erase(draft_.nodes.begin() + static_cast<int64_t>(weakest));
      FindFailures();
    }
    // Summed afresh, so that two leaves which come to the same rule give it the same vote to the bit.
    cover_ = {};
    ForEachCovered([&](size_t at) {
      Add(at, cover_);
      draft_.covered.push_back(static_cast<uint32_t>(at));
    });
    draft_.vote = ConfidenceOf(cover_);
  }

 private:
  void Add(size_t at, Cover& cover) const {
    cover.cases += cases_[at].weight;
    cover.errors += cases_[at].label == draft_.label ? 0 : cases_[at].weight;
  }

  double RateWith(const Cover& gained) const {
    const double cases = cover_.cases + gained.cases;
    return cases > 0 ? pessimist_.Errors(cases, cover_.errors + gained.errors) / cases : 1;
  }

  template <typename Visit>
  void ForEachCovered(Visit visit) const {
    for (size_t word = 0; word < failed_.size(); ++word) ForEachBit(~failed_[word], word, visit);
  }

  void FindFailures() {
    std::fill(failed_.begin(), failed_.end(), 0);
    std::fill(failed_twice_.begin(), failed_twice_.end(), 0);
    const size_t words = failed_.size();
    for (const int64_t node : draft_.nodes) {
      const uint64_t* passed = passes_.Of(node);
      for (size_t word = 0; word < words; ++word) {
        failed_twice_[word] |= failed_[word] & ~passed[word];
        failed_[word] |= ~passed[word];
      }
    }
    // The bits past the last case.
    if (cases_.size() % kWordBits != 0) failed_twice_.back() |= ~uint64_t{0} << (cases_.size() % kWordBits);
  }

  // A case that fails only one condition is what dropping that one would gain. It stays so, and is counted once.
  void CountNearMisses() {
    for (size_t word = 0; word < failed_.size(); ++word) {
      uint64_t fresh = failed_[word] & ~failed_twice_[word] & ~counted_[word];
      counted_[word] |= fresh;
      for (size_t index = 0; fresh != 0; ++index) {
        const uint64_t passed = passes_.Of(draft_.nodes[index])[word];
        ForEachBit(fresh & ~passed, word, [&](size_t at) { Add(at, gained_[index]); });
        fresh &= passed;
      }
    }
  }

  const Job& job_;
  const Cases& cases_;
  const Passes& passes_;
  Draft& draft_;
  const Pessimist pessimist_;
  Cover cover_;
  std::vector<Cover> gained_;  // by dropping each condition
  Bits counted_;
  Bits failed_;
  Bits failed_twice_;
};

// The branches from the root to a leaf, but for those that a later one on the same column makes needless.
std::vector<int64_t> PathTo(int64_t leaf, const Tree& tree, const std::vector<int64_t>& parents) {
  std::vector<int64_t> path;
  std::set<std::pair<int64_t, int64_t>> bounded;
  for (int64_t node = leaf; node != 0; node = parents[node]) {
    const Node& parent = tree[parents[node]];
    const int64_t side = parent.test.levels.empty() ? node - parent.first_child : 0;
    if (bounded.emplace(parent.test.column, side).second) path.push_back(node);
  }
  std::reverse(path.begin(), path.end());
  return path;
}

}  // namespace

std::vector<int64_t> ParentsOf(const Tree& tree) {
  std::vector<int64_t> parents(tree.size());
  for (size_t at = 0; at < tree.size(); ++at) {
    std::fill(parents.begin() + tree[at].first_child, parents.begin() + tree[at].EndChild(), at);
  }
  return parents;
}

std::vector<Draft> DraftRules(const Job& job, const Tree& tree, const Cases& cases) {
  const std::vector<int64_t> parents = ParentsOf(tree);
  const Passes passes(job, tree, cases);
  std::mutex mutex;
  std::map<std::pair<Code, std::vector<int64_t>>, Draft> distinct;
  job.workers.ForEach(static_cast<int64_t>(tree.size()), [&](int64_t leaf, int) {
    if (leaf == 0 || !tree[leaf].IsLeaf()) return;
    Draft draft{PathTo(leaf, tree, parents), tree[leaf].label, 0, {}};
    Simplifier(job, cases, passes, draft).Run();
    if (draft.covered.empty()) return;
    const std::lock_guard lock(mutex);
    distinct.try_emplace({draft.label, draft.nodes}, std::move(draft));
  });
  std::vector<Draft> drafts;
  drafts.reserve(distinct.size());
  for (auto& entry : distinct) drafts.push_back(std::move(entry.second));
  return drafts;
}

}  // namespace rowfeed::tree
