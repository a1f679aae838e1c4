#include "learners/tree/rules.h"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "learners/tree/rule_drafts.h"
#include "learners/tree/samples.h"

namespace rowfeed::tree {
namespace {

constexpr int kMostSweeps = 12;
// The errors that a rule must save to be worth reading.
constexpr double kRulePrice = 0.5;
constexpr double kConditionPrice = 0.15;
// A default that happens to be right explains nothing, so a rule that says why is still worth something.
constexpr double kDefaultCredit = 0.8;

// The votes that the rules now in the set cast on each case.
class Election {
 public:
  Election(const Cases& cases, Code default_label) : cases_(cases), ballots_(cases.size()), default_(default_label) {}

  // `sign` is 1 to add a rule, and -1 to remove it.
  void Cast(const Draft& draft, int sign) {
    const int64_t vote = sign * UnitsOf(draft);
    for (const uint32_t at : draft.covered) {
      std::vector<Votes>& ballot = ballots_[at];
      auto votes = std::find_if(ballot.begin(), ballot.end(), [&](const Votes& v) { return v.label == draft.label; });
      if (votes == ballot.end()) votes = ballot.insert(votes, {draft.label, 0});
      votes->units += vote;
    }
  }

  // The weight of errors that Cast() would save.
  double Saving(const Draft& draft, int sign) const {
    const int64_t vote = sign * UnitsOf(draft);
    double saving = 0;
    for (const uint32_t at : draft.covered) {
      saving += cases_[at].weight * (Credit(at, draft.label, vote) - Credit(at, draft.label, 0));
    }
    return saving;
  }

  // Makes the commonest class among the cases that no rule covers the default. Returns their cover.
  Cover ElectDefault(Code class_count) {
    std::vector<double> weights(class_count);
    for (size_t at = 0; at < cases_.size(); ++at) {
      const auto& ballot = ballots_[at];
      const bool covered = std::any_of(ballot.begin(), ballot.end(), [](const Votes& v) { return v.units > 0; });
      if (!covered) weights[cases_[at].label] += cases_[at].weight;
    }
    for (Code label = 0; label < class_count; ++label) {
      if (weights[label] > weights[default_]) default_ = label;
    }
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    return {total, total - weights[default_]};
  }

  Code default_label() const { return default_; }

 private:
  // In whole units, so that removing a rule undoes adding it exactly.
  struct Votes {
    Code label;
    int64_t units;
  };
  static int64_t UnitsOf(const Draft& draft) { return 1 + static_cast<int64_t>(draft.vote * 0x1p30); }

  // How right a case would be with `change` more votes for `label`.
  double Credit(uint32_t at, Code label, int64_t change) const {
    const Code actual = cases_[at].label;
    int64_t own = actual == label ? change : 0;
    int64_t changed_rival = actual == label ? 0 : change;
    int64_t rival = 0;
    for (const Votes& votes : ballots_[at]) {
      if (votes.label == actual) {
        own += votes.units;
      } else if (votes.label == label) {
        changed_rival += votes.units;
      } else {
        rival = std::max(rival, votes.units);
      }
    }
    rival = std::max(rival, changed_rival);
    if (own == 0 && rival == 0) return actual == default_ ? kDefaultCredit : 0;
    return own > rival ? 1 : 0;
  }

  const Cases& cases_;
  std::vector<std::vector<Votes>> ballots_;
  Code default_;
};

double PriceOf(const Draft& draft) { return kRulePrice + kConditionPrice * static_cast<double>(draft.nodes.size()); }

// Starts with every rule, and drops or restores one at a time while that pays. The least confident are tried first.
std::vector<Draft> Select(const Job& job, std::vector<Draft> drafts, Election& election) {
  std::stable_sort(drafts.begin(), drafts.end(), [](const Draft& a, const Draft& b) { return a.vote < b.vote; });
  for (const Draft& draft : drafts) {
    job.workers.Check();
    election.Cast(draft, 1);
  }
  std::vector<bool> chosen(drafts.size(), true);
  bool changed = true;
  for (int sweep = 0; changed && sweep < kMostSweeps; ++sweep) {
    changed = false;
    for (size_t at = 0; at < drafts.size(); ++at) {
      job.workers.Check();
      const int sign = chosen[at] ? -1 : 1;
      if (election.Saving(drafts[at], sign) <= sign * PriceOf(drafts[at])) continue;
      election.Cast(drafts[at], sign);
      chosen[at] = !chosen[at];
      changed = true;
    }
    election.ElectDefault(job.ClassCount());
  }
  std::vector<Draft> selected;
  for (size_t at = 0; at < drafts.size(); ++at) {
    if (chosen[at]) selected.push_back(std::move(drafts[at]));
  }
  return selected;
}

// Takes out the rule that is missed least, again and again, and puts it last. A rule's worth is measured anew only
// when it seems the least, which keeps the work near linear.
void OrderByUtility(const Job& job, std::vector<Draft>& drafts, Election& election) {
  std::vector<std::pair<double, size_t>> heap;
  for (size_t at = 0; at < drafts.size(); ++at) {
    job.workers.Check();
    heap.emplace_back(election.Saving(drafts[at], -1), at);
  }
  std::make_heap(heap.begin(), heap.end());
  std::vector<Draft> ordered(drafts.size());
  while (!heap.empty()) {
    job.workers.Check();
    std::pop_heap(heap.begin(), heap.end());
    Draft& draft = drafts[heap.back().second];
    heap.back().first = election.Saving(draft, -1);
    if (heap.back().first < heap.front().first) {
      std::push_heap(heap.begin(), heap.end());
      continue;
    }
    election.Cast(draft, -1);
    heap.pop_back();
    ordered[heap.size()] = std::move(draft);
  }
  drafts = std::move(ordered);
}

Rule RuleOf(const Draft& draft, const Tree& tree, const std::vector<int64_t>& parents) {
  Rule rule{{}, draft.label, draft.vote, {}};
  for (const int64_t node : draft.nodes) {
    const Node& parent = tree[parents[node]];
    const auto branch = static_cast<int32_t>(node - parent.first_child);
    if (parent.test.levels.empty()) {
      rule.conditions.push_back({parent.test, branch});
      continue;
    }
    Test test;
    test.column = parent.test.column;
    test.branch_count = 1;
    for (const LevelBranch& entry : parent.test.levels) {
      if (entry.branch == branch) test.levels.push_back({entry.level, 0});
    }
    rule.conditions.push_back({std::move(test), 0});
  }
  std::stable_sort(rule.conditions.begin(), rule.conditions.end(), [](const Condition& a, const Condition& b) {
    return std::tie(a.test.column, b.branch) < std::tie(b.test.column, a.branch);
  });
  return rule;
}

}  // namespace

Classifier MakeRules(const Job& job, const Tree& tree, const Cases& cases, const Progress& progress) {
  const Cases sample = Thin(job, cases, kMostRuleCases);
  Election election(sample, tree[0].label);
  std::vector<Draft> drafts = Select(job, DraftRules(job, tree, sample, progress), election);

  Classifier classifier;
  classifier.default_vote = ConfidenceOf(election.ElectDefault(job.ClassCount()));
  classifier.default_label = election.default_label();
  if (job.settings.bands > 0) {
    OrderByUtility(job, drafts, election);
  } else {
    std::stable_sort(drafts.begin(), drafts.end(), [](const Draft& a, const Draft& b) {
      return std::tie(a.label, b.vote) < std::tie(b.label, a.vote);
    });
  }
  const std::vector<int64_t> parents = ParentsOf(tree);
  for (const Draft& draft : drafts) {
    job.workers.Check();
    classifier.rules.push_back(RuleOf(draft, tree, parents));
  }
  classifier.sieve = RuleSieve(classifier.rules);
  return classifier;
}

}  // namespace rowfeed::tree
