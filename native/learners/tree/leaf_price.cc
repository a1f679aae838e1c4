#include "learners/tree/leaf_price.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "learners/tree/prune.h"
#include "learners/tree/samples.h"
#include "learners/tree/scorer.h"

namespace rowfeed::tree {
namespace {

constexpr int kFolds = 3;
constexpr double kPilotConfidence = 0.25;
constexpr std::array<double, 8> kPrices{0, 1, 1.5, 2, 3, 4, 6, 8};
// With fewer cases, cross-validation is too noisy to beat pessimistic pruning alone.
constexpr size_t kLeastCases = 1000;
// In held-out errors. Between trees that do about as well, it picks the smaller.
constexpr double kLeafPenalty = 0.02;

double LossOf(const Job& job, const Model& model, const Classifier& classifier, const Cases& held_out) {
  Scorer scorer(model);
  double loss = 0;
  for (const Case& item : held_out) {
    job.workers.Check();
    scorer.Trace(classifier, job.Row(item.row));
    const std::vector<double>& scores = scorer.Scores(classifier);
    if (std::max_element(scores.begin(), scores.end()) - scores.begin() != item.label) loss += item.weight;
  }
  for (const Node& node : classifier.tree) loss += node.IsLeaf() ? kLeafPenalty : 0;
  return loss;
}

}  // namespace

double ChooseLeafPrice(const Job& job, const Bins& bins, const Model& model, const Cases& cases,
                       const Progress& progress) {
  if (!job.settings.global_pruning || cases.size() < kLeastCases) return 0;
  const Cases sample = Thin(job, cases, kMostPilotCases * kFolds / (kFolds - 1));
  // In a large table, the first fold holds out enough cases by itself.
  const int folds = std::clamp(static_cast<int>(kMostPilotCases * kFolds / (kFolds - 1) / sample.size()), 1, kFolds);
  // The price would otherwise make up for the confidence option, and so undo it.
  Settings settings = job.settings;
  settings.confidence = kPilotConfidence;
  const Job pilot{job.table, settings, job.workers};
  std::array<double, kPrices.size()> losses{};
  for (int fold = 0; fold < folds; ++fold) {
    Fold part = FoldOf(job, sample, fold, kFolds, 0);
    if (part.training.empty()) continue;
    const Tree tree =
        MakeTree(pilot, bins, std::move(part.training), 0, [&](double done) { progress((fold + done) / folds); });
    job.workers.ForEach(kPrices.size(), [&](int64_t index, int) {
      Classifier pruned;
      pruned.tree = PruneToPrice(tree, kPrices[index]);
      losses[index] += LossOf(job, model, pruned, part.held_out);
    });
  }
  return kPrices[std::min_element(losses.begin(), losses.end()) - losses.begin()];
}

}  // namespace rowfeed::tree
