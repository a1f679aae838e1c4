#include "learners/xgboost/learner.h"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "learners/xgboost/api.h"
#include "learners/xgboost/bin_sample.h"
#include "learners/xgboost/matrix.h"
#include "platform/heap.h"
#include "support/boosting.h"
#include "support/row_window.h"
#include "support/support.h"

namespace rowfeed::xgboost {
namespace {

using namespace support;

XgboostHandle TrainingMatrix(const XgboostApi& api, const rowfeed_table& table, const MatrixPlan& plan, bool may_sample,
                             const rowfeed_host& host) {
  // Some 1.7 releases take a reference's categories for numbers.
  if (!may_sample || !api.IsAtLeast(2, 0) || !IsWorthSampling(table, plan.max_bin)) {
    return QuantileMatrix(api, table, nullptr, nullptr, plan, host);
  }
  const std::vector<int64_t> rows = BinSample(table, plan.max_bin, host);
  const XgboostHandle sample = QuantileMatrix(api, table, &rows, nullptr, plan, host);
  TrimHeap();
  return QuantileMatrix(api, table, nullptr, sample.get(), plan, host);
}

bool ParameterIs(const Parameters& parameters, const char* name, std::string_view value) {
  const char* text = ParameterNamed(parameters, name);
  return text != nullptr && text == value;
}

XgboostHandle NewBooster(const XgboostApi& api, void* matrix) {
  void* handle = nullptr;
  api.Check(api.create_booster(&matrix, matrix == nullptr ? 0 : 1, &handle));
  return {handle, api.free_booster};
}

void SetThreads(const XgboostApi& api, void* booster, int64_t threads) {
  api.Check(api.set_parameter(booster, "nthread", std::to_string(threads).c_str()));
}

// From 2.0, XGBoost grew trees with vector leaves, but until 3.3 it split their categories wrongly or not at all.
void KeepCategoriesFromVectorLeaves(const XgboostApi& api, const Parameters& parameters,
                                    std::vector<const char*>& types, const rowfeed_host& host) {
  const bool is_asked = ParameterIs(parameters, "multi_strategy", "multi_output_tree") &&
                        ParameterNamed(parameters, "num_class") != nullptr;
  if (!is_asked || !api.IsAtLeast(2, 0) || api.IsAtLeast(3, 3)) return;
  if (std::none_of(types.begin(), types.end(), [](const char* type) { return *type == 'c'; })) return;
  std::fill(types.begin(), types.end(), "q");
  const std::string message = "XGBoost " + api.Version() +
                              " cannot split categories in a multi_output_tree, so each is taken as its index. XGBoost "
                              "3.3 or later can.";
  host.warn(host.context, message.c_str());
}

// Before 3.4, which rows this method draws depends on how many threads draw them.
bool DrawsByThread(const XgboostApi& api, const Parameters& parameters) {
  return ParameterIs(parameters, "sampling_method", "gradient_based") && !api.IsAtLeast(3, 4);
}

void Train(const rowfeed_table& table, const rowfeed_option* options, const rowfeed_host& host) {
  RequireTwoClasses(table, "XGBoost");
  const XgboostApi api(OptionNamed(options, "library").text);
  const XgboostLog log(api, host);
  const Parameters parameters = ParametersOf(options);
  CheckWeightScale(table, parameters, "min_child_weight", 1, host);
  MatrixPlan plan{FeatureTypes(table), std::stoll(OptionNamed(options, "param:max_bin").text), ThreadsFor(table, host)};
  KeepCategoriesFromVectorLeaves(api, parameters, plan.types, host);
  const XgboostHandle matrix = TrainingMatrix(api, table, plan, NumberNamed(options, "sampleBins") != 0, host);
  const XgboostHandle booster = NewBooster(api, matrix.get());
  SetThreads(api, booster.get(), DrawsByThread(api, parameters) ? 1 : plan.threads);
  for (const auto& [name, text] : parameters) api.Check(api.set_parameter(booster.get(), name.c_str(), text.c_str()));
  api.Check(api.set_booster_features(booster.get(), "feature_type", plan.types.data(), plan.types.size()));

  RunRounds(options, host, [&](int round) { api.Check(api.update(booster.get(), round, matrix.get())); });
  uint64_t size = 0;
  const char* bytes = nullptr;
  api.Check(api.save(booster.get(), R"({"format":"ubj"})", &size, &bytes));
  Write(host, bytes, size);
}

class Booster {
 public:
  Booster(const void* bytes, int64_t size, const rowfeed_option* options, const rowfeed_host& host)
      : api_(OptionNamed(options, "library").text), booster_(NewBooster(api_, nullptr)) {
    const XgboostLog log(api_, host);
    api_.Check(api_.load(booster_.get(), bytes, size));
  }

  void Predict(const rowfeed_table& table, const rowfeed_option* options, const rowfeed_host& host,
               double* scores) const {
    // The thread count is a setting of the booster, so calls take turns.
    const std::lock_guard<std::mutex> lock(mutex_);
    const XgboostLog log(api_, host);
    const int64_t threads = ThreadsFor(table, host);
    if (std::exchange(threads_, threads) != threads) SetThreads(api_, booster_.get(), threads);
    const std::string config = R"({"type":0,"training":false,"strict_shape":true,"missing":NaN,"cache_id":0,)"
                               R"("iteration_begin":0,"iteration_end":)" +
                               std::string(OptionNamed(options, "rounds").text) + "}";
    const bool logits = NumberNamed(options, "logits") != 0;
    for (RowWindow<float> window(table); window.Advance();) {
      ThrowIfCancelled(host);
      const uint64_t* shape = nullptr;
      uint64_t dimensions = 0;
      const float* values = nullptr;
      api_.Check(api_.predict(booster_.get(), ArrayInterface(window).c_str(), config.c_str(), nullptr, &shape,
                              &dimensions, &values));
      const auto outputs = static_cast<int64_t>(dimensions == 2 ? shape[1] : 0);
      scores = CopyScores(values, window.count(), outputs, table.class_count, logits, scores);
    }
  }

 private:
  static double* CopyScores(const float* values, int64_t rows, int64_t outputs, int64_t classes, bool logits,
                            double* scores) {
    if (outputs == std::max<int64_t>(classes, 1)) return std::copy_n(values, rows * outputs, scores);
    if (outputs != 1 || classes != 2) {
      throw std::runtime_error("XGBoost gave " + std::to_string(outputs) +
                               " values for each row, which does not suit the target. Use another objective.");
    }
    for (int64_t row = 0; row < rows; ++row) {
      const double second = logits ? 1 / (1 + std::exp(-double{values[row]})) : values[row];
      *scores++ = 1 - second;
      *scores++ = second;
    }
    return scores;
  }

  XgboostApi api_;
  XgboostHandle booster_;
  mutable std::mutex mutex_;
  mutable int64_t threads_ = 0;
};

constexpr rowfeed_learner kBase = {
    ROWFEED_ABI_VERSION,
    ROWFEED_FORMAT_DENSE,
    ROWFEED_TASK_CLASSIFY | ROWFEED_TASK_REGRESS,
    "xgboost",
    [](const rowfeed_table* table, const rowfeed_option* options, const rowfeed_host* host) {
      return StatusOf(*host, [&] { Train(*table, options, *host); });
    },
    [](const void* bytes, int64_t size, const rowfeed_table*, const rowfeed_option* options, const rowfeed_host* host,
       void** model) { return StatusOf(*host, [&] { *model = new Booster(bytes, size, options, *host); }); },
    [](const void* model, const rowfeed_table* table, const rowfeed_option* options, const rowfeed_host* host,
       const rowfeed_predictions* out) {
      return StatusOf(*host, [&] { static_cast<const Booster*>(model)->Predict(*table, options, *host, out->scores); });
    },
    [](void* model) { delete static_cast<Booster*>(model); },
};

int Check(const rowfeed_option* options, const rowfeed_host* host) {
  return StatusOf(*host, [&] { Write(*host, XgboostApi(OptionNamed(options, "library").text).Version()); });
}

}  // namespace

const rowfeed_learner_v2 kLearner{sizeof kLearner, ROWFEED_CAN_PULL, kBase, Check, nullptr};

}  // namespace rowfeed::xgboost
