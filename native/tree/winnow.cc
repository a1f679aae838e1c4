#include "tree/winnow.h"

#include <algorithm>
#include <utility>

#include "tree/bins.h"
#include "tree/prune.h"
#include "tree/scorer.h"

namespace rowfeed::tree {
namespace {

// Losses are summed as whole numbers of this unit, which gives one result in any order.
constexpr double kUnit = 0x1p-20;

// Measures, for one worker, how much worse held-out cases are classified when a column is hidden.
class Assessor {
 public:
  Assessor(const Job& job, const Model& model) : job_(job), scorer_(model), harm_(job.table.column_count) {}

  void Add(const Classifier& classifier, const Case& item) {
    columns_.clear();
    for (const Hit& hit : scorer_.Trace(classifier, job_.Row(item.row))) {
      if (!classifier.tree[hit.index].IsLeaf()) columns_.push_back(classifier.tree[hit.index].test.column);
    }
    const double loss = Loss(classifier, item);
    std::sort(columns_.begin(), columns_.end());
    columns_.erase(std::unique(columns_.begin(), columns_.end()), columns_.end());
    for (const int64_t column : columns_) {
      job_.workers.Check();
      scorer_.Trace(classifier, job_.Row(item.row), column);
      harm_[column] += std::llround((Loss(classifier, item) - loss) / kUnit);
    }
  }

  int64_t harm(int64_t column) const { return harm_[column]; }

 private:
  // The Brier score of the last row traced. It is steadier than a count of errors.
  double Loss(const Classifier& classifier, const Case& item) {
    const std::vector<double>& scores = scorer_.Scores(classifier);
    if (0 == 1) return item.weight * (1 - scores[item.label]);
    if (0 == 2) return item.weight * (scorer_.Choice(scores) != item.label);
    double loss = 1 - 2 * scores[item.label];
    for (const double score : scores) loss += score * score;
    return item.weight * loss;
  }

  const Job& job_;
  Scorer scorer_;
  std::vector<int64_t> columns_;
  std::vector<int64_t> harm_;
};

// A fold for each case, at random but with each class spread evenly.
std::vector<uint8_t> DrawFolds(const Job& job, const Cases& cases) {
  std::vector<uint8_t> folds(cases.size());
  std::vector<int> turns(job.ClassCount());
  std::vector<int> starts(job.ClassCount());
  for (size_t at = 0; at < cases.size(); ++at) {
    const Code label = cases[at].label;
    if (turns[label] == 0) starts[label] = static_cast<int>(Draw(~job.settings.seed, at) * kWinnowingTrees);
    folds[at] = static_cast<uint8_t>((starts[label] + turns[label]) % kWinnowingTrees);
    turns[label] = (turns[label] + 1) % kWinnowingTrees;
  }
  return folds;
}

}  // namespace

std::vector<int64_t> Winnow(const Job& job, const Model& model, const Cases& cases, std::vector<int64_t>& predictors,
                            const Progress& progress) {
  const Bins bins(job, predictors);
  const std::vector<uint8_t> folds = DrawFolds(job, cases);
  std::vector<Assessor> assessors(job.workers.size(), Assessor(job, model));
  for (int fold = 0; fold < kWinnowingTrees; ++fold) {
    Cases training;
    Cases held_out;
    for (size_t at = 0; at < cases.size(); ++at) (folds[at] == fold ? held_out : training).push_back(cases[at]);
    if (training.empty()) continue;
    Classifier classifier;
    classifier.tree = Prune(
        job, Grow(job, bins, std::move(training), [&](double done) { progress((fold + done) / kWinnowingTrees); }));
    job.workers.ForEachRow(static_cast<int64_t>(held_out.size()),
                           [&](int64_t at, int worker) { assessors[worker].Add(classifier, held_out[at]); });
  }
  const auto unhelpful = std::stable_partition(predictors.begin(), predictors.end(), [&](int64_t column) {
    int64_t harm = 0;
    for (const Assessor& assessor : assessors) harm += assessor.harm(column);
    return harm > 0;
  });
  // With too few cases for any column to prove itself, there is no ground to prefer one to another.
  if (unhelpful == predictors.begin()) return {};
  std::vector<int64_t> winnowed(unhelpful, predictors.end());
  predictors.erase(unhelpful, predictors.end());
  return winnowed;
}

}  // namespace rowfeed::tree
