// Owned forms of what rowfeed.h passes to a learner, and the calls that use them.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "host/host.h"
#include "rowfeed.h"

namespace rowfeed {

struct Option {
  std::string name;
  std::string text;
  std::vector<double> numbers;
};
using Options = std::vector<Option>;

// A learner, and the columns on which it is trained and asked to predict.
class BoundLearner {
 public:
  struct Description {
    std::vector<int32_t> columns;  // type, role and level count, for each column
    std::string strings;           // each column's name and then its levels, all NUL-terminated
    std::string names;             // the c50 .names text
    int64_t class_count;
  };

  BoundLearner(const rowfeed_learner& learner, Description description);
  BoundLearner(const BoundLearner&) = delete;
  BoundLearner& operator=(const BoundLearner&) = delete;

  const rowfeed_learner& learner() const { return learner_; }
  // `rows` must be followed by a NUL.
  rowfeed_table Table(std::string_view rows, int64_t row_count) const;
  // Returns the model's bytes.
  std::string Train(const rowfeed_table& table, const Options& options, Host& host) const;

 private:
  rowfeed_learner learner_;
  Description description_;
  std::vector<const char*> strings_;
  std::vector<rowfeed_column> columns_;
};

class LoadedModel {
 public:
  LoadedModel(std::shared_ptr<const BoundLearner> bound, std::string_view bytes, const Options& options, Host& host);

  // Fills `scores`, which must be zeroed, and for classification `classes`.
  void Predict(std::string_view rows, int64_t row_count, const Options& options, Host& host, double* scores,
               int32_t* classes) const;

 private:
  std::shared_ptr<const BoundLearner> bound_;
  std::shared_ptr<void> model_;
};

}  // namespace rowfeed
