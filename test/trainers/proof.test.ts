// Each trainer's Python package, given the same files and parameters, predicts what rowfeed does.
import { describe, test } from "vitest";
import { fromFile, liblinear, lightgbm, train, xgboost } from "../../src/index.js";
import { aimedAt, quiet, sample } from "../learners/support.js";
import { inShared, lacksShared } from "../support/optional.js";
import { scratchFile } from "../support/scratch.js";
import { LIBLINEARS, PINNED, XGBOOSTS } from "../support/trainers.js";
import { expectSameAsPython } from "./python.js";

const SETS = Object.entries({
  ...{ letter: "lettr", soybean: "Class", votes: "Class", vehicle: "Class", shuttle: "Class", churn: "churn" },
  ...{ credit: "Status", penguins: "species", hpc: "class", spam: "type" },
  ...{ "regression/concrete": "compressive_strength", "regression/sacramento": "price" },
  ...{ "regression/cars": "Price", "regression/meats": "fat" },
});
const ROUNDS = 20;

function learnerOf({ learner, library }, params) {
  if (learner === "liblinear") return liblinear({ library, ...params });
  return { xgboost, lightgbm }[learner]({ library, rounds: ROUNDS, params });
}

async function compare(trainer, files, options, params, pythonParams = params) {
  const model = await train(fromFile(files.train), { ...options, ...quiet, learner: learnerOf(trainer, params) });
  await expectSameAsPython(trainer, model, fromFile(files.test), { ...files, params: pythonParams, rounds: ROUNDS });
}

function sampleFiles() {
  const csv = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)].map((cells) => `${cells.join()}\n`).join("");
  return { train: scratchFile("train.csv", csv(sample(1500))), test: scratchFile("test.csv", csv(sample(300, 2))) };
}

for (const trainer of Object.values(PINNED)) {
  describe.skipIf(trainer.isLacking() || lacksShared("data"))(`${trainer.name} on public data`, () => {
    test.each(SETS)("%s", (set, target) => {
      const files = { train: inShared(`data/${set}.train.csv`), test: inShared(`data/${set}.test.csv`) };
      const task = set.startsWith("regression") ? "regression" : "classification";
      const linear = task === "regression" ? { solver: 11, epsilon: 0.0001 } : { solver: 0, epsilon: 0.01 };
      return compare(trainer, files, { target, task }, trainer.learner === "liblinear" ? linear : {});
    });
  });
}

// The sample's features are x, kind, n and flag.
const BY_NAME = {
  monotone_constraints: { n: -1, x: 1 },
  interaction_constraints: [
    ["x", "kind"],
    ["n", "flag"],
  ],
};

for (const trainer of XGBOOSTS) {
  describe.skipIf(trainer.isLacking())(`${trainer.name} with categories, missing values and weights`, () => {
    test.each([
      ["two", {}],
      ["three", { eta: 0.2, max_bin: 32, subsample: 0.8, seed: 7 }],
      ["three", { booster: "dart", rate_drop: 0.3, colsample_bytree: 0.7 }],
      ["amount", { max_depth: 4, objective: "reg:absoluteerror" }],
      ["amount", BY_NAME, { monotone_constraints: "(1,0,-1,0)", interaction_constraints: "[[0,1],[2,3]]" }],
      ...(trainer === PINNED.newestXgboost ? [["three", { multi_strategy: "multi_output_tree" }]] : []),
    ])("%s and %j", (target, ...params) =>
      compare(trainer, sampleFiles(), aimedAt(target, { weight: "w" }), ...params),
    );
  });
}

describe.skipIf(PINNED.lightgbm.isLacking())("lightgbm with categories, missing values and weights", () => {
  test.each([
    ["two", { is_unbalance: true, extra_trees: true }],
    ["two", { objective: "cross_entropy", zero_as_missing: true }],
    // GOSS depends on the thread count, which for so small a table is 1 in rowfeed.
    ["two", { data_sample_strategy: "goss" }, { data_sample_strategy: "goss", num_threads: 1 }],
    ["three", { bagging_fraction: 0.7, bagging_freq: 1, feature_fraction: 0.6, seed: 7, max_bin: 32 }],
    ["three", { objective: "multiclassova", boosting: "dart" }],
    ["three", { bin_construct_sample_cnt: 300, data_random_seed: 5 }],
    ["amount", { boosting: "rf", bagging_fraction: 0.5, bagging_freq: 1, reg_sqrt: true }],
    ["amount", { objective: "quantile", alpha: 0.8, max_bin_by_feature: [9, 50, 3, 4] }],
    ["amount", { objective: "tweedie" }],
    [
      "amount",
      BY_NAME,
      {
        monotone_constraints: [1, 0, -1, 0],
        interaction_constraints: [
          [0, 1],
          [2, 3],
        ],
      },
    ],
  ])("%s and %j", (target, ...params) =>
    compare(PINNED.lightgbm, sampleFiles(), aimedAt(target, { weight: "w" }), ...params),
  );
});

for (const trainer of LIBLINEARS) {
  describe.skipIf(trainer.isLacking())(`${trainer.name} with each solver`, () => {
    test.each([
      ...["two", "three"].flatMap((target) => [0, 1, 2, 3, 4, 5, 6, 7].map((solver) => [target, solver])),
      ...[11, 12, 13].map((solver) => ["amount", solver]),
    ])("%s with %d", (target, solver) => compare(trainer, sampleFiles(), aimedAt(target), { solver, epsilon: 0.05 }));
  });
}
