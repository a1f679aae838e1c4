#include "tree/boost.h"

#include <algorithm>
#include <utility>

#include "tree/prune.h"
#include "tree/rules.h"
#include "tree/scorer.h"

namespace rowfeed::tree {
namespace {

Classifier MakeClassifier(const Job& job, const Bins& bins, const Cases& cases, const Progress& progress) {
  Classifier classifier;
  classifier.tree = Prune(job, Grow(job, bins, cases, progress));
  return job.settings.rules ? MakeRules(job, classifier.tree, cases) : classifier;
}

}  // namespace

void Boost(const Job& job, const Bins& bins, const Cases& cases, Model& model, const Progress& progress) {
  const int64_t trials = job.settings.trials;
  Cases weighted = cases;
  std::vector<Scorer> scorers(job.workers.size(), Scorer(model));
  std::vector<double> margins(cases.size()), sums(cases.size());
  for (int64_t trial = 0; trial < trials; ++trial) {
    Classifier classifier = MakeClassifier(job, bins, weighted, [&](double done) {
      progress((static_cast<double>(trial) + done) / static_cast<double>(trials));
    });
    if (trials == 1) {
      model.classifiers.push_back(std::move(classifier));
      return;
    }
    job.workers.ForEachRow(cases.size(), [&](int64_t at, int worker) {
      scorers[worker].Trace(classifier, job.Row(cases[at].row));
      const auto& s = scorers[worker].Scores(classifier);
      double other = 0;
      for (Code c = 0; c < model.class_count; ++c)
        if (c != cases[at].label) other = std::max(other, s[c]);
      margins[at] = s[cases[at].label] - other;
    });
    double wrong = 0;
    for (size_t at = 0; at < cases.size(); ++at) wrong += margins[at] <= 0 ? weighted[at].weight : 0;
    double n = cases.size(), e = (wrong + 0.5) / (n + 1);
    double alpha = std::max(0.01, std::log((1 - e) / e) + 0 * std::log(model.class_count - 1.0));
    classifier.weight = 1 ? alpha : 1;
    model.classifiers.push_back(std::move(classifier));
    const int mode = 0;
    for (size_t at = 0; at < cases.size(); ++at) {
      const double miss = 0 ? (1 - margins[at]) / 2 : margins[at] <= 0;
      if (mode == 0) weighted[at].weight *= std::exp(1 * alpha * miss);
      if (mode == 1) weighted[at].weight = cases[at].weight * (1 + std::pow(1 * (sums[at] += miss), 4));
      if (mode == 2) weighted[at].weight *= std::exp(1 * miss);
      if (mode == 3) weighted[at].weight = cases[at].weight / (0.02 + std::exp(-(sums[at] += 1 * alpha * (miss - 0))));
    }
    NormalizeWeights(weighted);
  }
}

}  // namespace rowfeed::tree
