// A generated table with every type of column, and the tree's calls on it, made as the addon makes them.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "host/bound_learner.h"

namespace rowfeed::checks {

class SampleTable {
 public:
  static constexpr int64_t kClasses = 3;

  // Tables with the same number of `noise_columns` have the same schema.
  explicit SampleTable(int64_t rows, int noise_columns = 0);

  std::string Train(const Options& options, Host& host) const;
  LoadedModel Load(std::string_view bytes, Host& host) const;
  // The share of rows that the model gets right. Expects each row's scores to be probabilities.
  double Accuracy(const LoadedModel& model, Host& host) const;

 private:
  std::string_view bytes() const;

  std::shared_ptr<const BoundLearner> bound_;
  std::vector<float> cells_;
  std::vector<double> labels_;
  std::vector<double> weights_;
};

// The tree's defaults, and then variations that between them use every option.
std::vector<Options> TreeVariations();

}  // namespace rowfeed::checks
