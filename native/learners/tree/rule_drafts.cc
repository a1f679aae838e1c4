#include "learners/tree/rule_drafts.h"

#include <algorithm>
#include <array>
#include <map>
#include <mutex>
#include <set>
#include <utility>

#include "learners/tree/bits.h"
#include "learners/tree/prune.h"
#include "learners/tree/pull.h"

namespace rowfeed::tree {
namespace {

// Each condition was chosen for how well it fits these very cases, so it has to help by a margin.
constexpr double kTolerance = 1.1;

// For each node, the cases that pass the test which leads into it, wherever in the tree they belong.
class Passes {
 public:
  Passes(const Job& job, const Tree& tree, const Cases& cases, const Progress& progress)
      : words_(WordsFor(cases.size())), bits_(static_cast<int64_t>(tree.size() * words_ * 8)) {
    std::map<int64_t, std::vector<const Node*>> by_column;
    for (const Node& node : tree) {
      if (!node.IsLeaf()) by_column[node.test.column].push_back(&node);
    }
    std::vector<int64_t> columns;
    columns.reserve(by_column.size());
    for (const auto& entry : by_column) columns.push_back(entry.first);
    ForEachWindow(job, cases, columns, progress, [&](const Window& window, int) {
      for (size_t index = 0; index < columns.size(); ++index) {
        for (const Node* node : by_column.at(columns[index])) {
          job.workers.Check();
          if (node->test.levels.empty()) {
            MarkSides(*node, window, window.Column(index));
          } else {
            MarkLevels(*node, window, window.Column(index));
          }
        }
      }
    });
  }

  size_t words() const { return words_; }
  uint64_t* Of(int64_t node) const { return bits_.as<uint64_t>() + node * words_; }

 private:
  void MarkSides(const Node& node, const Window& window, const double* cells) const {
    const double cut = node.test.cut;
    for (size_t at = 0; at < window.count; at += kWordBits) {
      const size_t word = (window.first + at) / kWordBits;
      const size_t count = std::min(kWordBits, window.count - at);
      Of(node.first_child)[word] = Pack(cells + at, count, [cut](double cell) { return cell <= cut; });
      Of(node.first_child + 1)[word] = Pack(cells + at, count, [cut](double cell) { return cell > cut; });
    }
  }

  void MarkLevels(const Node& node, const Window& window, const double* cells) const {
    // Looking a level up is quicker than searching for it, unless there are more levels than cells.
    std::vector<int> branches(std::min<size_t>(node.test.levels.back().level + 1, window.count));
    for (size_t level = 0; level < branches.size(); ++level)
      branches[level] = node.test.BranchOf(static_cast<double>(level));
    const auto listed = static_cast<double>(branches.size());
    for (size_t at = 0; at < window.count; ++at) {
      const int branch = cells[at] < listed ? branches[static_cast<size_t>(cells[at])] : node.test.BranchOf(cells[at]);
      if (branch != kUnknown) Of(node.first_child + branch)[(window.first + at) / kWordBits] |= BitOf(at);
    }
  }

  // Compares into bytes, which vectorizes. A multiplication then gathers eight of those into bits.
  template <typename Holds>
  static uint64_t Pack(const double* cells, size_t count, Holds holds) {
    std::array<uint8_t, kWordBits> flags{};
    for (size_t bit = 0; bit < count; ++bit) flags[bit] = holds(cells[bit]) ? 1 : 0;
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

std::vector<Draft> DraftRules(const Job& job, const Tree& tree, const Cases& cases, const Progress& progress) {
  const std::vector<int64_t> parents = ParentsOf(tree);
  Steps steps(progress, 4);
  const Passes passes(job, tree, cases, steps.Next(1));
  const Progress simplified = steps.Next(3);
  std::mutex mutex;
  std::map<std::pair<Code, std::vector<int64_t>>, Draft> distinct;
  job.workers.ForEach(static_cast<int64_t>(tree.size()), [&](int64_t leaf, int) {
    if (leaf == 0 || !tree[leaf].IsLeaf()) return;
    Draft draft{PathTo(leaf, tree, parents), tree[leaf].label, 0, {}};
    Simplifier(job, cases, passes, draft).Run();
    if (draft.covered.empty()) return;
    const std::lock_guard lock(mutex);
    simplified(static_cast<double>(leaf) / static_cast<double>(tree.size()));
    distinct.try_emplace({draft.label, draft.nodes}, std::move(draft));
  });
  std::vector<Draft> drafts;
  drafts.reserve(distinct.size());
  for (auto& entry : distinct) drafts.push_back(std::move(entry.second));
  return drafts;
}

}  // namespace rowfeed::tree
