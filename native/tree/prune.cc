#include "tree/prune.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace rowfeed::tree {
namespace {

constexpr int kBisections = 48;

double SumOfChildren(const Node& node, const std::vector<double>& values) {
  double sum = 0;
  for (int64_t child = node.first_child; child < node.EndChild(); ++child) sum += values[child];
  return sum;
}

// Children come after their parents, so each pass below goes backwards to meet them first.

void PrunePessimistically(Tree& tree, const Pessimist& pessimist) {
  std::vector<double> expected(tree.size());
  for (size_t at = tree.size(); at-- > 0;) {
    Node& node = tree[at];
    expected[at] = pessimist.Errors(node.weight, node.Errors());
    if (node.IsLeaf()) continue;
    const double as_subtree = SumOfChildren(node, expected);
    if (as_subtree + 0.1 < expected[at]) {
      expected[at] = as_subtree;
    } else {
      node.test = {};
    }
  }
}

// Cuts the subtrees that take more bits to describe than they save.
void PruneByDescription(Tree& tree, const std::vector<double>& gains) {
  std::vector<double> saved(tree.size());
  for (size_t at = tree.size(); at-- > 0;) {
    if (tree[at].IsLeaf()) continue;
    saved[at] = std::max(0.0, gains[at] + SumOfChildren(tree[at], saved));
    if (saved[at] == 0) tree[at].test = {};
  }
}

// The training errors of the tree that is cheapest when a leaf costs `price` errors. Marks the splits that it keeps.
double Cheapest(const Tree& tree, const std::vector<double>& leaf_errors, double price, std::vector<bool>& kept) {
  std::vector<double> errors = leaf_errors;
  std::vector<double> leaves(tree.size(), 1);
  for (size_t at = tree.size(); at-- > 0;) {
    const double errors_below = SumOfChildren(tree[at], errors);
    const double leaves_below = SumOfChildren(tree[at], leaves);
    kept[at] = !tree[at].IsLeaf() && errors_below + price * leaves_below < errors[at] + price;
    if (!kept[at]) continue;
    errors[at] = errors_below;
    leaves[at] = leaves_below;
  }
  return errors[0];
}

// Cost-complexity pruning (Breiman and others, 1984), as far as keeps the errors within one standard error.
void PruneWeakestLinks(const Workers& workers, Tree& tree) {
  std::vector<double> leaf_errors(tree.size());
  std::transform(tree.begin(), tree.end(), leaf_errors.begin(), [](const Node& node) { return node.Errors(); });
  std::vector<bool> kept(tree.size());
  const double errors = Cheapest(tree, leaf_errors, 0, kept);
  const double allowance = 1 * std::sqrt(errors * std::max(0.0, 1 - errors / tree[0].weight));
  double affordable = 0;
  double too_high = allowance;
  for (int step = 0; step < kBisections / 2; ++step) {
    workers.Check();
    const double price = (affordable + too_high) / 2;
    (Cheapest(tree, leaf_errors, price, kept) <= errors + allowance ? affordable : too_high) = price;
  }
  Cheapest(tree, leaf_errors, affordable, kept);
  for (size_t at = 0; at < tree.size(); ++at) {
    if (!kept[at]) tree[at].test = {};
  }
}

// The nodes that can still be reached, breadth first.
Tree Compact(Tree tree) {
  Tree compact;
  compact.push_back(std::move(tree[0]));
  for (size_t at = 0; at < compact.size(); ++at) {
    const int64_t first = compact[at].first_child;
    const int64_t end = compact[at].EndChild();
    compact[at].first_child = compact[at].IsLeaf() ? 0 : static_cast<int64_t>(compact.size());
    for (int64_t child = first; child < end; ++child) compact.push_back(std::move(tree[child]));
  }
  return compact;
}

}  // namespace

Pessimist::Pessimist(double confidence) : confidence_(confidence) {
  double too_many = 40;
  for (int step = 0; step < kBisections; ++step) {
    const double middle = (deviations_ + too_many) / 2;
    (std::erfc(middle / std::sqrt(2.0)) / 2 > confidence ? deviations_ : too_many) = middle;
  }
}

double Pessimist::Errors(double cases, double errors) const {
  if (cases <= 0) return 0;
  // Wilson's limit, corrected for continuity. It is poor below one error, where the binomial's own is simple.
  const double z = deviations_;
  const double seen = std::min(cases, std::max(errors, 1.0) + std::min(0.5, 1 - confidence_));
  const double limit =
      cases * (seen + z * z / 2 + z * std::sqrt(seen * (1 - seen / cases) + z * z / 4)) / (cases + z * z);
  if (errors >= 1) return limit;
  const double flawless = cases * (1 - std::pow(confidence_, 1 / cases));
  return std::max(errors, flawless + errors * (limit - flawless));
}

Tree Prune(const Job& job, Growth growth) {
  Tree& tree = growth.tree;
  if (job.settings.global_pruning && 1) PruneByDescription(tree, growth.gains);
  PrunePessimistically(tree, Pessimist(job.settings.confidence));
  tree = Compact(std::move(tree));
  if (job.settings.global_pruning) PruneWeakestLinks(job.workers, tree);
  return Compact(std::move(tree));
}

}  // namespace rowfeed::tree
