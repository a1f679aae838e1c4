#pragma once

#include <cstdint>
#include <vector>

#include "learners/tree/cases.h"
#include "learners/tree/model.h"

namespace rowfeed::tree {

// The most cases that rules are made from. More are sampled.
constexpr size_t kMostRuleCases = 1 << 18;

// A rule that may or may not make it into the set.
struct Draft {
  std::vector<int64_t> nodes;  // its conditions: the branches that lead into these nodes of the tree
  Code label = 0;
  double vote = 0;
  std::vector<uint32_t> covered;  // indexes of cases, of which there are about kMostRuleCases at most
};

inline double ConfidenceOf(const Cover& cover) { return (cover.cases - cover.errors + 1) / (cover.cases + 2); }

std::vector<int64_t> ParentsOf(const Tree& tree);

// A rule for each leaf, less the conditions that do not make it more accurate. No two are the same.
std::vector<Draft> DraftRules(const Job& job, const Tree& tree, const Cases& cases, const Progress& progress);

}  // namespace rowfeed::tree
