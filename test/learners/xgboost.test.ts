import { describe, expect, test } from "vitest";
import { train, xgboost } from "../../src/index.js";
import { scratchFile } from "../support/scratch.js";
import { aimedAt, compile, lacksCompiler, lacksXgboost, listening, reloaded, sample } from "./support.js";

const rows = sample(1500);
const unseen = sample(300, 2);
const fit = (target, options, more = {}) => train(rows, aimedAt(target, { learner: xgboost(options), ...more }));

describe.skipIf(lacksXgboost)("xgboost", () => {
  test("regression is evaluated by RMSE and MAE, and has no probabilities", async () => {
    const model = await reloaded(await fit("amount", { rounds: 40 }));
    const errors = (await model.predict(unseen)).map((value, index) => Math.abs(value - unseen[index].amount));
    const { rowCount, rmse, mae } = await model.evaluate(unseen);
    expect(rowCount).toBe(300);
    expect(mae).toBeCloseTo(errors.reduce((sum, error) => sum + error) / 300, 9);
    expect(rmse).toBeCloseTo(Math.hypot(...errors) / Math.sqrt(300), 9);
    expect(rmse).toBeLessThan(5);
    expect(model.summary()).toContain("RMSE");
    await expect(model.predictProba(unseen)).rejects.toThrow("regression");
  });

  test("the objective says which task is meant", async () => {
    const task = async (params) => (await fit("n", { rounds: 1, params })).task;
    expect(await task({})).toBe("classification");
    expect(await task({ objective: "count:poisson" })).toBe("regression");
    await expect(task({ objective: "binary:logistic" })).rejects.toThrow("5 classes");
    const conflict = fit("n", { params: { objective: "count:poisson" } }, { task: "classification" });
    await expect(conflict).rejects.toMatchObject({ code: "INVALID_OPTION" });
  });

  test.each([
    ["three", { objective: "multi:softmax" }],
    ["two", { objective: "multi:softprob" }],
    ["two", { objective: "binary:logitraw" }],
    ["two", { booster: "dart", rate_drop: 0.2 }],
    ["three", { num_parallel_tree: 2, gamma: 3, grow_policy: "lossguide" }],
    [
      "two",
      {
        interaction_constraints: [
          [0, 1],
          [2, 3],
        ],
      },
    ],
  ])("%s with %j is saved, loaded and gives probabilities", async (target, params) => {
    const model = await reloaded(await fit(target, { rounds: 10, params }));
    expect((await model.evaluate(unseen)).errorRate).toBeLessThan(0.35);
    expect((await model.predictProba(unseen)).every((share) => share >= 0 && share <= 1)).toBe(true);
  });

  test("trials uses the first rounds", async () => {
    const model = await reloaded(await fit("three", { rounds: 8 }));
    expect(await model.predictProba(unseen, { trials: 3 })).toEqual(
      await (await fit("three", { rounds: 3 })).predictProba(unseen),
    );
    await expect(model.predict(unseen, { trials: 9 })).rejects.toThrow("8 rounds");
  });

  test("reports every round, and can be cancelled between them", async () => {
    const fractions = [];
    await fit(
      "two",
      { rounds: 4 },
      { onProgress: ({ phase, fraction }) => phase === "train" && fractions.push(fraction) },
    );
    expect([...new Set(fractions)]).toEqual([undefined, 0, 0.25, 0.5, 0.75, 1]);
    const controller = new AbortController();
    const options = {
      signal: controller.signal,
      onProgress: ({ phase, fraction }) => phase === "train" && fraction > 0 && controller.abort(),
    };
    await expect(fit("two", { rounds: 1e9 }, options)).rejects.toMatchObject({ code: "ABORTED" });
  });

  test("importance names the columns that matter", async () => {
    const { importance } = (
      await train(
        rows.map(({ x, n }) => ({ n, x, y: n > 2 })),
        { target: "y", learner: xgboost() },
      )
    ).details;
    expect(importance[0].column).toBe("n");
    expect(importance[0].gain).toBeCloseTo(1, 3);
  });

  test("XGBoost's own complaints arrive as warnings and errors, on one line", async () => {
    const options = listening();
    await fit("two", { rounds: 1, params: { max_dept: 3 } }, options);
    expect(options.warnings).toMatchObject([
      { code: "LEARNER", message: expect.stringMatching(/^XGBoost: Parameters: .*max_dept/) },
    ]);
    const message = expect.stringMatching(/^XGBoost: [^\n]*max_depth[^\n]*$/);
    await expect(fit("two", { params: { max_depth: -4 } })).rejects.toMatchObject({ code: "LEARNER_FAILED", message });
  });
});

test.each([
  [{ rounds: 0 }, "Option rounds"],
  [{ eta: 0.1 }, "params"],
  [{ params: { tree_method: "exact" } }, "Option params.tree_method"],
  [{ params: { max_bin: "1}" } }, "Option params.max_bin"],
  [{ params: { nthread: 2 } }, "threads option"],
])("xgboost(%j) is refused", (options, message) => {
  expect(() => xgboost(options)).toThrow(message);
});

test("a missing library is an error that says how to install it", async () => {
  const message = expect.stringContaining("apt-get install libxgboost-dev");
  await expect(fit("two", { library: "absent.so" })).rejects.toMatchObject({ code: "LIBRARY_UNAVAILABLE", message });
});

test.skipIf(lacksCompiler)("an old library is refused", async () => {
  const source = "void XGBoostVersion(int* major, int* minor, int* patch) { *major = 1; *minor = 5; *patch = 0; }\n";
  await expect(fit("two", { library: compile(scratchFile("old.c", source)) })).rejects.toThrow("version 1.5");
});
