#include "learners/tree/grow.h"

#include <algorithm>
#include <mutex>
#include <numeric>
#include <utility>

#include "learners/tree/chooser.h"
#include "learners/tree/place_threshold.h"

namespace rowfeed::tree {
namespace {

// The workers share each node of the trunk. Below it, each grows whole subtrees. A node belongs to the trunk if it has
// this many cases or cells, and is too large to be one of this many subtrees.
constexpr size_t kLeastTrunkCases = 2048;
constexpr size_t kLeastTrunkCells = 1 << 20;
constexpr size_t kSubtrees = 48;
constexpr size_t kRecentColumns = 2;
// A case is not shared into parts that average less than this much of it. Or else, with many missing values, every
// case would reach nearly every node.
constexpr double kSmallestPart = 1.0 / 64;

class Grower {
 public:
  Grower(const Job& job, const Bins& bins, const Cases& cases, double least_errors, const Progress& progress)
      : job_(job),
        chooser_(job, bins),
        least_errors_(least_errors),
        progress_(progress),
        whole_weights_(job.table.row_count) {
    for (const Case& item : cases) {
      whole_weights_[item.row] = item.weight;
      total_weight_ += item.weight;
    }
  }

  Growth Run(Cases cases) {
    const size_t worth_sharing =
        std::min(kLeastTrunkCases, kLeastTrunkCells / static_cast<size_t>(job_.table.column_count));
    const size_t least_trunk = std::max(worth_sharing, cases.size() / kSubtrees);
    OpenNode root{0, std::move(cases), std::vector<bool>(job_.table.column_count), {}, {}};
    std::vector<OpenNode> deferred;
    Growth trunk = GrowFrom(std::move(root), kAllWorkers, least_trunk, deferred);
    std::stable_sort(deferred.begin(), deferred.end(),
                     [](const OpenNode& a, const OpenNode& b) { return a.cases.size() > b.cases.size(); });
    std::vector<Growth> subtrees(deferred.size());
    job_.workers.ForEach(static_cast<int64_t>(deferred.size()), [&](int64_t index, int worker) {
      std::vector<OpenNode> none;
      subtrees[index] = GrowFrom(std::move(deferred[index]), worker, 0, none);
    });
    for (size_t index = 0; index < deferred.size(); ++index)
      Attach(std::move(subtrees[index]), deferred[index].node, trunk);
    return trunk;
  }

 private:
  // Nodes of fewer than `least_cases` are left in `deferred`.
  Growth GrowFrom(OpenNode root, int worker, size_t least_cases, std::vector<OpenNode>& deferred) {
    Growth growth{Tree(1), {0}};
    ClassSums sums(job_.ClassCount());
    std::vector<OpenNode> stack;
    stack.push_back(std::move(root));
    stack.back().node = 0;
    while (!stack.empty()) {
      OpenNode open = std::move(stack.back());
      stack.pop_back();
      Node& node = growth.tree[open.node] = Describe(open.cases, sums);
      if (open.cases.size() < least_cases && !IsSettled(node)) {
        open.histograms = std::vector<Histogram>();
        deferred.push_back(std::move(open));
        continue;
      }
      std::optional<Split> split = IsSettled(node) ? std::nullopt : chooser_.Choose(open, node, worker);
      if (!split) {
        Report(node.weight);
        continue;
      }
      growth.gains[open.node] = split->merit.gain;
      node.test = Finish(std::move(*split), open.cases);
      node.first_child = static_cast<int64_t>(growth.tree.size());
      std::vector<OpenNode> children = Divide(open, node);
      chooser_.DeriveHistograms(open, children, worker);
      growth.tree.resize(growth.tree.size() + children.size());
      growth.gains.resize(growth.tree.size());
      // Smaller children go first, so that few histograms wait at any time.
      std::stable_sort(children.begin(), children.end(),
                       [](const OpenNode& a, const OpenNode& b) { return a.cases.size() > b.cases.size(); });
      std::move(children.begin(), children.end(), std::back_inserter(stack));
    }
    return growth;
  }

  static Node Describe(const Cases& cases, ClassSums& sums) {
    sums.Clear();
    for (const Case& item : cases) sums.Add(item.label, item.weight);
    Node node;
    node.classes.reserve(sums.present().size());
    for (const Code label : sums.present()) node.classes.push_back({label, sums[label]});
    std::sort(node.classes.begin(), node.classes.end(),
              [](const ClassWeight& a, const ClassWeight& b) { return a.label < b.label; });
    node.label = node.classes[0].label;
    for (const auto& [label, weight] : node.classes) {
      node.weight += weight;
      if (weight > sums[node.label]) node.label = label;
    }
    return node;
  }

  // Too small to split, or so nearly pure that pruning would undo any split.
  bool IsSettled(const Node& node) const { return !job_.IsEnough(node.weight / 2) || node.Errors() < least_errors_; }

  Test Finish(Split split, const Cases& cases) const {
    Test& test = split.test;
    if (test.levels.empty()) {
      const int32_t type = job_.table.columns[test.column].type;
      test.threshold = PlaceThreshold(split, type, HoldsWholeNumbers(job_, test.column));
      if (job_.settings.fuzzy_threshold && type != ROWFEED_TYPE_ORDERED) SetBlend(job_, cases, test);
    }
    return std::move(test);
  }

  std::vector<OpenNode> Divide(const OpenNode& open, const Node& node) const {
    const Test& test = node.test;
    std::vector<OpenNode> children(test.branch_count, OpenNode{0, {}, open.proven, open.recent, {}});
    std::vector<double> weights(test.branch_count);
    Cases unknown;
    job_.ForEachCell(open.cases, test.column, [&](const Case& item, float cell) {
      const int branch = test.BranchOf(cell);
      if (branch == kUnknown) return unknown.push_back(item);
      children[branch].cases.push_back(item);
      weights[branch] += item.weight;
    });
    Share(unknown, weights, open.cases.size(), children);
    int64_t index = node.first_child;
    for (OpenNode& child : children) {
      child.node = index++;
      if (!test.levels.empty() || std::count(child.recent.begin(), child.recent.end(), test.column) > 0) continue;
      if (child.recent.size() == kRecentColumns) child.recent.erase(child.recent.begin());
      child.recent.push_back(test.column);
    }
    return children;
  }

  // Sends each case down every branch in proportion. One that is too small for that takes a branch by lot.
  void Share(const Cases& unknown, const std::vector<double>& weights, uint64_t seed,
             std::vector<OpenNode>& children) const {
    std::vector<double> ends(weights.size());
    std::partial_sum(weights.begin(), weights.end(), ends.begin());
    const double least_part = kSmallestPart * static_cast<double>(weights.size());
    for (size_t at = 0; at < unknown.size(); ++at) {
      job_.workers.CheckAt(at);
      const Case& item = unknown[at];
      if (item.weight < least_part * whole_weights_[item.row]) {
        const auto lot = std::upper_bound(ends.begin(), ends.end() - 1, Draw(seed, at) * ends.back());
        children[lot - ends.begin()].cases.push_back(item);
        continue;
      }
      for (size_t branch = 0; branch < weights.size(); ++branch) {
        const auto part = static_cast<float>(item.weight * weights[branch] / ends.back());
        if (part > 0) children[branch].cases.push_back({item.row, part, item.label});
      }
    }
  }

  static void Attach(Growth subtree, int64_t at, Growth& trunk) {
    const auto shift = static_cast<int64_t>(trunk.tree.size()) - 1;
    for (Node& node : subtree.tree) node.first_child += node.IsLeaf() ? 0 : shift;
    trunk.tree[at] = std::move(subtree.tree[0]);
    trunk.gains[at] = subtree.gains[0];
    std::move(subtree.tree.begin() + 1, subtree.tree.end(), std::back_inserter(trunk.tree));
    trunk.gains.insert(trunk.gains.end(), subtree.gains.begin() + 1, subtree.gains.end());
  }

  void Report(double leaf_weight) {
    const std::lock_guard lock(mutex_);
    settled_weight_ += leaf_weight;
    progress_(std::min(1.0, settled_weight_ / total_weight_));
  }

  const Job& job_;
  Chooser chooser_;
  const double least_errors_;
  const Progress& progress_;
  std::vector<float> whole_weights_;  // by row
  double total_weight_ = 0;
  std::mutex mutex_;
  double settled_weight_ = 0;
};

}  // namespace

Growth Grow(const Job& job, const Bins& bins, Cases cases, double least_errors, const Progress& progress) {
  Grower grower(job, bins, cases, least_errors, progress);
  return grower.Run(std::move(cases));
}

}  // namespace rowfeed::tree
