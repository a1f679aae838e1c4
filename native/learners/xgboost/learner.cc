#include "learners/xgboost/learner.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <mutex>
#include <string_view>
#include <utility>
#include <vector>

#include "learners/xgboost/api.h"
#include "platform/heap.h"
#include "support/row_window.h"
#include "support/support.h"

namespace rowfeed::xgboost {
namespace {

using namespace support;

// Marks the options that go to XGBoost as they are.
constexpr std::string_view kParameterPrefix = "param:";
constexpr int64_t kLeastCellsPerThread = int64_t{1} << 14;

// XGBoost's threads spin at barriers, which on a small table or a busy machine costs more than they save.
int64_t ThreadsFor(const rowfeed_table& table, const rowfeed_host& host) {
  return std::clamp<int64_t>(table.row_count * table.column_count / kLeastCellsPerThread, 1, host.threads);
}

std::string ArrayOf(const RowWindow& window) { return ArrayInterface(window.row(0), window.count(), window.width()); }

bool HasValue(const rowfeed_table& table, int64_t column) {
  constexpr int64_t kUsuallyEnough = 1024;
  for (RowWindow window(table, {column}, kUsuallyEnough); window.Advance();) {
    if (!std::all_of(window.row(0), window.row(window.count()), [](float cell) { return std::isnan(cell); }))
      return true;
  }
  return false;
}

std::vector<const char*> FeatureTypes(const rowfeed_table& table) {
  std::vector<const char*> types;
  for (const int64_t column : PredictorsOf(table)) {
    // XGBoost cannot sketch a categorical feature that has no category.
    types.push_back(table.columns[column].type == ROWFEED_TYPE_CATEGORY && HasValue(table, column) ? "c" : "q");
  }
  return types;
}

// The iterator from which XGBoost builds its quantile matrix, in several passes.
struct Feed {
  const XgboostApi& api;
  const rowfeed_table& table;
  const rowfeed_host& host;
  std::vector<const char*>& types;
  void* proxy;
  RowWindow window;

  // Ending a pass early would break XGBoost's counts, so a failure unwinds through it, as its own errors do.
  bool Next() {
    ThrowIfCancelled(host);
    // XGBoost's sketches outgrow many small blocks, which on a wide table add up to hundreds of megabytes.
    if (window.first() > 0) TrimHeap();
    if (!window.Advance()) return false;
    api.Check(api.set_dense(proxy, ArrayOf(window).c_str()));
    SetInfo("label", table.labels);
    if (table.weights != nullptr) SetInfo("weight", table.weights);
    // Set anywhere but here, the types come too late for the sketch, and categories are split wrongly.
    api.Check(api.set_matrix_features(proxy, "feature_type", types.data(), types.size()));
    return true;
  }

  void SetInfo(const char* field, const double* values) const {
    api.Check(api.set_info(proxy, field, ArrayInterface(values + window.first(), window.count()).c_str()));
  }
};

XgboostHandle QuantileMatrix(const XgboostApi& api, const rowfeed_table& table, std::vector<const char*>& types,
                             const rowfeed_option* options, const rowfeed_host& host) {
  void* handle = nullptr;
  api.Check(api.create_proxy(&handle));
  const XgboostHandle proxy(handle, api.free_matrix);
  Feed feed{api, table, host, types, proxy.get(), RowWindow(table)};
  const std::string config = R"({"missing":NaN,"nthread":)" + std::to_string(ThreadsFor(table, host)) +
                             R"(,"max_bin":)" + OptionNamed(options, "param:max_bin").text + "}";
  api.Check(api.create_quantile_matrix(
      &feed, proxy.get(), nullptr, [](void* self) { static_cast<Feed*>(self)->window.Rewind(); },
      [](void* self) { return static_cast<Feed*>(self)->Next() ? 1 : 0; }, config.c_str(), &handle));
  return {handle, api.free_matrix};
}

XgboostHandle NewBooster(const XgboostApi& api, void* matrix) {
  void* handle = nullptr;
  api.Check(api.create_booster(&matrix, matrix == nullptr ? 0 : 1, &handle));
  return {handle, api.free_booster};
}

void SetThreads(const XgboostApi& api, void* booster, int64_t threads) {
  api.Check(api.set_parameter(booster, "nthread", std::to_string(threads).c_str()));
}

void SetParameters(const XgboostApi& api, void* booster, const rowfeed_option* options) {
  for (; options->name != nullptr; ++options) {
    if (std::string_view(options->name).substr(0, kParameterPrefix.size()) != kParameterPrefix) continue;
    api.Check(api.set_parameter(booster, options->name + kParameterPrefix.size(), options->text));
  }
}

void Train(const rowfeed_table& table, const rowfeed_option* options, const rowfeed_host& host) {
  RequireTwoClasses(table, "XGBoost");
  const XgboostApi api(OptionNamed(options, "library").text);
  const XgboostLog log(api, host);
  std::vector<const char*> types = FeatureTypes(table);
  const XgboostHandle matrix = QuantileMatrix(api, table, types, options, host);
  const XgboostHandle booster = NewBooster(api, matrix.get());
  SetThreads(api, booster.get(), ThreadsFor(table, host));
  SetParameters(api, booster.get(), options);
  api.Check(api.set_booster_features(booster.get(), "feature_type", types.data(), types.size()));

  const int rounds = static_cast<int>(NumberNamed(options, "rounds"));
  host.progress(host.context, 0, rounds);
  for (int round = 0; round < rounds; ++round) {
    ThrowIfCancelled(host);
    api.Check(api.update(booster.get(), round, matrix.get()));
    host.progress(host.context, round + 1, rounds);
  }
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
    for (RowWindow window(table); window.Advance();) {
      ThrowIfCancelled(host);
      const uint64_t* shape = nullptr;
      uint64_t dimensions = 0;
      const float* values = nullptr;
      api_.Check(
          api_.predict(booster_.get(), ArrayOf(window).c_str(), config.c_str(), nullptr, &shape, &dimensions, &values));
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
  return StatusOf(*host, [&] { static_cast<void>(XgboostApi(OptionNamed(options, "library").text)); });
}

}  // namespace

const rowfeed_learner_v2 kLearner{sizeof kLearner, ROWFEED_CAN_PULL, kBase, Check, nullptr};

}  // namespace rowfeed::xgboost
