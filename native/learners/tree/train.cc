#include "learners/tree/train.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "learners/tree/bins.h"
#include "learners/tree/boost.h"
#include "learners/tree/leaf_price.h"
#include "learners/tree/measure.h"
#include "learners/tree/winnow.h"

namespace rowfeed::tree {
namespace {

// Picks exactly the sample's share of the rows, each set of them being as likely as any other (Knuth's Algorithm S).
void DrawSample(const Job& job, Cases& training, Cases& held_out) {
  const int64_t count = job.table.row_count;
  const double share = job.settings.sample;
  int64_t wanted = count;
  if (share > 0)
    wanted = std::max<int64_t>(1, std::min<int64_t>(count - 1, std::llround(share * static_cast<double>(count))));
  training.reserve(wanted);
  for (int64_t row = 0; row < count; ++row) {
    job.workers.CheckAt(row);
    const bool taken = Draw(job.settings.seed, row) * static_cast<double>(count - row) < static_cast<double>(wanted);
    (taken ? training : held_out).push_back({row, 1, job.LabelOf(row)});
    wanted -= taken ? 1 : 0;
  }
}

// Divides the user's weights by their mean. A row of weight 0 counts as absent, from the mean too.
void SetWeights(const Job& job, Cases& rows) {
  const double* weights = job.table.weights;
  if (weights == nullptr) return;
  double most = 0;
  for (const Case& item : rows) most = std::max(most, weights[item.row]);
  if (most == 0) throw std::runtime_error("Every training row has a weight of 0, so there is nothing to learn from.");
  double sum = 0;
  double count = 0;
  for (const Case& item : rows) {
    sum += weights[item.row] / most;
    count += weights[item.row] > 0 ? 1 : 0;
  }
  for (Case& item : rows) item.weight = static_cast<float>(weights[item.row] / most * (count / sum));
}

// A class matters as much as the mean cost of mistaking it (Ting, 2002).
std::vector<double> EmphasisOf(const Job& job) {
  constexpr double kWidestRatio = 1e6;
  const double others = std::max(1, job.ClassCount() - 1);
  std::vector<double> emphasis(job.ClassCount(), others);
  for (const Cost& cost : job.settings.costs) --emphasis[cost.actual];
  for (double& value : emphasis) value /= others;
  for (const Cost& cost : job.settings.costs)
    emphasis[cost.actual] = std::min(DBL_MAX, emphasis[cost.actual] + cost.cost / others);
  const double most = *std::max_element(emphasis.begin(), emphasis.end());
  for (double& value : emphasis) value = most > 0 ? std::max(value / most, 1 / kWidestRatio) : 1;
  return emphasis;
}

Cases CasesOf(const Cases& rows, const std::vector<double>& emphasis) {
  Cases cases;
  cases.reserve(rows.size());
  for (const Case& item : rows) {
    const auto weight = static_cast<float>(item.weight * emphasis[item.label]);
    if (weight > 0) cases.push_back({item.row, weight, item.label});
  }
  NormalizeWeights(cases);
  return cases;
}

void Learn(const Job& job, Cases cases, Model& model, const Progress& progress) {
  // Each step's share of the progress is about the number of whole trees that it grows.
  const double winnowing = model.winnowing ? kWinnowingTrees : 0;
  const double pricing = std::min(1.0, static_cast<double>(kMostPilotCases) / static_cast<double>(cases.size()));
  const auto boosting = static_cast<double>(job.settings.trials);
  const auto step = [&](double before, double size) -> Progress {
    return [&, before, size](double done) { progress((before + done * size) / (winnowing + pricing + boosting)); };
  };
  std::vector<int64_t> predictors = support::PredictorsOf(job.table);
  if (model.winnowing) model.winnowed = Winnow(job, model, cases, predictors, step(0, winnowing));
  const Bins bins(job, predictors);
  const double leaf_price = ChooseLeafPrice(job, bins, model, cases, step(winnowing, pricing));
  Boost(job, bins, std::move(cases), leaf_price, model, step(winnowing + pricing, boosting));
}

}  // namespace

Model Train(const Job& job, const Progress& progress) {
  Model model;
  model.class_count = job.ClassCount();
  model.requested_trials = job.settings.trials;
  model.costs = job.settings.costs;
  model.class_emphasis = EmphasisOf(job);
  model.winnowing = job.settings.winnow;

  Cases training;
  Cases held_out;
  DrawSample(job, training, held_out);
  SetWeights(job, training);
  Learn(job, CasesOf(training, model.class_emphasis), model, progress);
  MeasureTraining(job, training, model);
  if (!held_out.empty()) model.held_out = MeasureHeldOut(job, held_out, model);
  progress(1);
  return model;
}

}  // namespace rowfeed::tree
