#include "learners/lightgbm/learner.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>
#include <sstream>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "learners/lightgbm/api.h"
#include "learners/lightgbm/dataset.h"
#include "platform/child_process.h"
#include "support/boosting.h"
#include "support/row_window.h"
#include "support/support.h"

namespace rowfeed::lightgbm {
namespace {

using namespace support;

// Predictors stay doubles, but LightGBM holds these as float32, and would cut a large one down without a word.
void CheckFitsFloat(const double* values, int64_t count, const char* what) {
  constexpr double kLargest = 1e38;
  const double* large = std::find_if(values, values + count, [](double value) { return std::fabs(value) > kLargest; });
  if (large == values + count) return;
  std::ostringstream message;
  message << "A " << what << " of " << *large << " is beyond the 1e38 that LightGBM can hold. Rescale that column.";
  throw std::runtime_error(message.str());
}

void CheckOutcomes(const rowfeed_table& table, const rowfeed_host& host) {
  constexpr double kFloatStep = 0x1p-23;
  constexpr double kLeastSteps = 1000;
  CheckFitsFloat(table.labels, table.row_count, "target");
  if (table.weights != nullptr) CheckFitsFloat(table.weights, table.row_count, "weight");
  const auto [least, most] = std::minmax_element(table.labels, table.labels + table.row_count);
  if (*least == *most || *most - *least > kLeastSteps * kFloatStep * std::fabs(*most)) return;
  host.warn(host.context,
            "LightGBM holds the target as float32, which blurs values that are so close together and so far from 0. "
            "Subtract an offset from the target.");
}

LightgbmHandle NewBooster(const LightgbmApi& api, void* dataset, const rowfeed_table& table,
                          const Parameters& parameters) {
  void* handle = nullptr;
  api.Check(api.create_booster(dataset, ParameterText(parameters, table, PredictorsOf(table)).c_str(), &handle));
  return {handle, api.free_booster};
}

// LightGBM prints every error as well as returning it. So the parameters are first tried where nothing is heard, on two
// rows of zeros that have the least and the greatest label.
void TryParameters(const LightgbmApi& api, const rowfeed_table& table, const Parameters& parameters,
                   const rowfeed_host& host) {
  const auto [least, most] = std::minmax_element(table.labels, table.labels + table.row_count);
  const std::array<double, 2> labels{*least, *most};
  rowfeed_table zeros = table;
  zeros.row_count = labels.size();
  zeros.labels = labels.data();
  zeros.weights = nullptr;
  zeros.read = [](void*, const rowfeed_request* request) -> int {
    std::fill_n(static_cast<double*>(request->cells), request->row_count * request->column_count, 0);
    return ROWFEED_OK;
  };
  // The child must not touch the host's lock, which another thread may have held at the fork.
  rowfeed_host silent = host;
  silent.threads = 1;
  silent.warn = [](void*, const char*) {};
  const auto attempt = [&] {
    try {
      const LightgbmHandle dataset = BinnedDataset(api, zeros, parameters, silent);
      NewBooster(api, dataset.get(), table, parameters);
    } catch (const std::runtime_error& error) {
      SendToParent(error.what());
    }
  };
  std::string fault;
  try {
    fault = RunInChild(attempt, [&] { ThrowIfCancelled(host); });
  } catch (const std::system_error&) {
    return;  // without a child process, training itself finds any fault
  }
  if (!fault.empty()) throw std::runtime_error(fault);
}

void Save(const LightgbmApi& api, void* booster, const rowfeed_host& host) {
  int64_t size = 0;
  api.Check(api.save(booster, 0, 0, 0, 0, &size, nullptr));
  std::string text(size, '\0');
  api.Check(api.save(booster, 0, 0, 0, size, &size, text.data()));
  Write(host, text.c_str());
}

void Train(const rowfeed_table& table, const rowfeed_option* options, const rowfeed_host& host) {
  RequireTwoClasses(table, "LightGBM");
  CheckOutcomes(table, host);
  const LightgbmApi api(OptionNamed(options, "library").text);
  const Parameters parameters = ParametersOf(options);
  if (NumberNamed(options, "hasUserParams") != 0) TryParameters(api, table, parameters, host);
  CheckWeightScale(table, parameters, "min_sum_hessian_in_leaf", 1e-3, host);

  const LightgbmHandle dataset = BinnedDataset(api, table, parameters, host);
  const LightgbmScope scope(api, ThreadsFor(table, host), host);
  const LightgbmHandle booster = NewBooster(api, dataset.get(), table, parameters);
  bool has_split = false;
  // A round that finds no split does not end the training: the next may draw other rows or columns.
  RunRounds(options, host, [&](int) {
    int found_no_split = 0;
    api.Check(api.update(booster.get(), &found_no_split));
    has_split = has_split || found_no_split == 0;
  });
  if (!has_split) {
    host.warn(host.context,
              "LightGBM made no split, so every row gets the same prediction. On a small table, lower its parameter "
              "min_data_in_leaf.");
  }
  Save(api, booster.get(), host);
}

class Booster {
 public:
  Booster(std::string_view text, const rowfeed_option* options, const rowfeed_host& host)
      : api_(OptionNamed(options, "library").text), booster_(nullptr, api_.free_booster) {
    // What follows the trees is not needed to predict, and so has not been checked.
    const std::string trees(text.substr(0, text.find("end of trees\n")));
    const LightgbmScope scope(api_, 1, host);
    int rounds = 0;
    void* handle = nullptr;
    api_.Check(api_.load(trees.c_str(), &rounds, &handle));
    booster_.reset(handle);
    api_.Check(api_.output_count(handle, &outputs_));
  }

  void Predict(const rowfeed_table& table, const rowfeed_option* options, const rowfeed_host& host,
               double* scores) const {
    const bool is_binary = outputs_ == 1 && table.class_count == 2;
    if (!is_binary && outputs_ != std::max<int64_t>(table.class_count, 1)) {
      throw std::runtime_error("LightGBM gives " + std::to_string(outputs_) +
                               " values for each row, which does not suit the target.");
    }
    // The number of rounds becomes a setting of the booster, so calls take turns.
    const std::lock_guard<std::mutex> lock(mutex_);
    const LightgbmScope scope(api_, ThreadsFor(table, host), host);
    const int rounds = static_cast<int>(NumberNamed(options, "rounds"));
    for (RowWindow<double> window(table); window.Advance();) {
      ThrowIfCancelled(host);
      int64_t count = 0;
      api_.Check(api_.predict(booster_.get(), window.row(0), LightgbmApi::kFloat64,
                              static_cast<int32_t>(window.count()), static_cast<int32_t>(window.width()), 1, 0, 0,
                              rounds, "", &count, scores + window.first() * outputs_));
    }
    // The second class's probabilities fill the first half, and are spread out from the end.
    for (int64_t row = table.row_count - 1; is_binary && row >= 0; --row) {
      const double second = scores[row];
      scores[2 * row] = 1 - second;
      scores[2 * row + 1] = second;
    }
  }

 private:
  LightgbmApi api_;
  LightgbmHandle booster_;
  int outputs_ = 0;
  mutable std::mutex mutex_;
};

constexpr rowfeed_learner kBase = {
    ROWFEED_ABI_VERSION,
    ROWFEED_FORMAT_DENSE,
    ROWFEED_TASK_CLASSIFY | ROWFEED_TASK_REGRESS,
    "lightgbm",
    [](const rowfeed_table* table, const rowfeed_option* options, const rowfeed_host* host) {
      return StatusOf(*host, [&] { Train(*table, options, *host); });
    },
    [](const void* bytes, int64_t size, const rowfeed_table*, const rowfeed_option* options, const rowfeed_host* host,
       void** model) {
      const std::string_view text(static_cast<const char*>(bytes), size);
      return StatusOf(*host, [&] { *model = new Booster(text, options, *host); });
    },
    [](const void* model, const rowfeed_table* table, const rowfeed_option* options, const rowfeed_host* host,
       const rowfeed_predictions* out) {
      return StatusOf(*host, [&] { static_cast<const Booster*>(model)->Predict(*table, options, *host, out->scores); });
    },
    [](void* model) { delete static_cast<Booster*>(model); },
};

// The library does not know its version: src/learners/lightgbm looks for it beside the library.
int Check(const rowfeed_option* options, const rowfeed_host* host) {
  return StatusOf(*host, [&] { static_cast<void>(LightgbmApi(OptionNamed(options, "library").text)); });
}

}  // namespace

const rowfeed_learner_v2 kLearner{sizeof kLearner, ROWFEED_CAN_PULL | ROWFEED_CAN_USE_DOUBLES, kBase, Check, nullptr};

}  // namespace rowfeed::lightgbm
