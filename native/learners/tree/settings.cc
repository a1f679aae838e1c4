#include "learners/tree/settings.h"

#include "support/support.h"

namespace rowfeed::tree {

using support::NumberNamed;

Settings::Settings(const rowfeed_option* options)
    : min_cases(NumberNamed(options, "minCases")),
      confidence(NumberNamed(options, "confidence")),
      subset(NumberNamed(options, "subset") != 0),
      global_pruning(NumberNamed(options, "globalPruning") != 0),
      fuzzy_threshold(NumberNamed(options, "fuzzyThreshold") != 0),
      rules(NumberNamed(options, "rules") != 0),
      bands(static_cast<int64_t>(NumberNamed(options, "bands"))),
      trials(static_cast<int64_t>(NumberNamed(options, "trials"))),
      early_stopping(NumberNamed(options, "earlyStopping") != 0),
      winnow(NumberNamed(options, "winnow") != 0),
      sample(NumberNamed(options, "sample")),
      seed(static_cast<uint64_t>(static_cast<int64_t>(NumberNamed(options, "seed")))) {
  const rowfeed_option& triples = support::OptionNamed(options, "costs");
  for (int64_t at = 0; at + 2 < triples.count; at += 3) {
    const double* triple = triples.numbers + at;
    costs.push_back({static_cast<Code>(triple[0]), static_cast<Code>(triple[1]), triple[2]});
  }
}

}  // namespace rowfeed::tree
