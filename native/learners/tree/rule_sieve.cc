#include "learners/tree/rule_sieve.h"

#include <algorithm>
#include <map>
#include <utility>

#include "learners/tree/model.h"

namespace rowfeed::tree {
namespace {

constexpr size_t kMostLayers = 16;
constexpr size_t kMostCuts = 31;

// A column's conditions, each with the index of its rule.
using Uses = std::vector<std::pair<size_t, const Condition*>>;

std::vector<double> CutsOf(const Uses& uses) {
  std::vector<double> values;
  for (const auto& [rule, condition] : uses) {
    if (condition->test.levels.empty()) values.push_back(condition->test.cut);
    for (const LevelBranch& entry : condition->test.levels) values.push_back(entry.level);
  }
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  std::vector<double> cuts;
  for (size_t at = 0; at < values.size(); at += (values.size() - 1) / kMostCuts + 1) cuts.push_back(values[at]);
  return cuts;
}

}  // namespace

size_t RuleSieve::Layer::RangeOf(double cell) const {
  if (std::isnan(cell)) return cuts.size() + 1;
  return std::count_if(cuts.begin(), cuts.end(), [cell](double cut) { return cut < cell; });
}

std::vector<bool> RuleSieve::Layer::RangesThatMayMeet(const Condition& condition) const {
  const Test& test = condition.test;
  std::vector<bool> ranges(cuts.size() + 2);
  for (const LevelBranch& entry : test.levels) ranges[RangeOf(entry.level)] = true;
  if (!test.levels.empty()) return ranges;
  const bool fuzzy = test.blend_from < test.blend_to;
  const size_t first = condition.branch == 0 ? 0 : RangeOf(fuzzy ? test.blend_from : test.cut);
  const size_t last = condition.branch == 0 ? RangeOf(fuzzy ? test.blend_to : test.cut) : cuts.size();
  for (size_t range = first; range <= last; ++range) ranges[range] = true;
  return ranges;
}

RuleSieve::RuleSieve(const std::vector<Rule>& rules) : all_(WordsFor(rules.size())) {
  std::map<int64_t, Uses> by_column;
  for (size_t rule = 0; rule < rules.size(); ++rule) {
    all_[rule / kWordBits] |= BitOf(rule);
    for (const Condition& condition : rules[rule].conditions)
      by_column[condition.test.column].emplace_back(rule, &condition);
  }
  std::vector<std::pair<int64_t, Uses>> columns(by_column.begin(), by_column.end());
  std::sort(columns.begin(), columns.end(),
            [](const auto& a, const auto& b) { return a.second.size() > b.second.size(); });
  columns.resize(std::min(columns.size(), kMostLayers));
  for (const auto& [column, uses] : columns) {
    Layer layer{column, CutsOf(uses), {}};
    for (size_t range = 0; range < layer.cuts.size() + 2; ++range) {
      layer.masks.insert(layer.masks.end(), all_.begin(), all_.end());
    }
    for (const auto& [rule, condition] : uses) {
      const std::vector<bool> ranges = layer.RangesThatMayMeet(*condition);
      for (size_t range = 0; range < ranges.size(); ++range) {
        if (!ranges[range]) layer.masks[range * all_.size() + rule / kWordBits] &= ~BitOf(rule);
      }
    }
    layers_.push_back(std::move(layer));
  }
}

void RuleSieve::Sift(Row row, Bits& candidates) const {
  candidates = all_;
  const size_t words = all_.size();
  for (const Layer& layer : layers_) {
    const uint64_t* mask = &layer.masks[layer.RangeOf(row[layer.column]) * words];
    for (size_t word = 0; word < words; ++word) candidates[word] &= mask[word];
  }
}

}  // namespace rowfeed::tree
