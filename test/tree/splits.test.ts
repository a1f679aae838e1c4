import { describe, expect, test } from "vitest";
import { diagonal, errorOn, fit, generate, quiet, repeat, rootConditions, treeOf } from "./support.js";

const twoValues = (low, high) => [...repeat(10, { x: low, y: "low" }), ...repeat(10, { x: high, y: "high" })];

describe("a threshold", () => {
  test.each([
    [0.1, 0.2, 0.15],
    [40.8, 40.9, 40.85],
    [3, 4, 3],
    [10, 90, 50],
    [-0.5, 0.5, 0],
    [-4, -3, -4],
    [1e-30, 3e-30, 2e-30],
    [-3e38, 3e38, 0],
    [1, 1.0000001, 1.00000005],
    [1, 1.0000000000000002, 1],
    [1e-300, 3e-300, 2e-300],
    [-1.7e308, 1.7e308, 0],
    [5e-324, 1e-323, 5e-324],
    [16777216, 16777217, 16777216],
    [2 ** 53 - 2, 2 ** 53 - 1, 2 ** 53 - 2],
    ["2021-03-04T09:10:00Z", "2021-03-04T09:10:01Z", "2021-03-04T09:10:00.500Z"],
    [16777216, 16777218, 16777217],
    [16777218, 16777220, 16777219],
    ["2021-03-04", "2021-03-05", "2021-03-04"],
    ["1960-01-01", "1960-01-11", "1960-01-06"],
    ["2021-03-04T09:10:00Z", "2021-03-04T10:40:00Z", "2021-03-04T10:00:00Z"],
    ["2021-03-04 18:00:00", "2021-03-05 07:00:00", "2021-03-05T00:00:00"],
  ])("between %s and %s is %s", async (low, high, threshold) => {
    const model = await fit(twoValues(low, high));
    expect(rootConditions(model)[0]).toEqual({ column: "x", operator: "<=", threshold });
    expect(model.summary()).toContain(`x <= ${threshold}: low (10)`);
    expect(await model.predict([{ x: low }, { x: threshold }, { x: high }], quiet)).toEqual(["low", "low", "high"]);
  });

  test("of an ordered category is a level", async () => {
    const ordered = ["S", "M", "L", "XL"];
    const rows = generate(40, (_, i) => ({ x: ordered[(i + 2) % 4], y: (i + 2) % 4 < 2 }));
    const model = await fit(rows, {}, { columns: { x: { ordered } } });
    expect(rootConditions(model)[1]).toEqual({ column: "x", operator: ">", threshold: "M" });
  });

  test("is exact in a table large enough to be screened, however narrow the band", async () => {
    const rows = generate(30_000, (random, x) => ({
      ...Object.fromEntries([..."abcdefghijklmnopqrst"].map((name) => [name, random()])),
      x,
      y: x > 12_345 && x <= 12_400,
    }));
    const thresholds = treeOf(await fit(rows)).flatMap(({ condition }) => condition?.threshold ?? []);
    expect(new Set(thresholds)).toEqual(new Set([12_345, 12_400]));
  });
});

describe("a missing value", () => {
  const rows = [
    ...repeat(30, { x: "p", y: "a" }),
    ...repeat(10, { x: "q", y: "b" }),
    ...repeat(4, { x: null, y: "b" }),
  ];

  test("is shared between the branches in training", async () => {
    expect(treeOf(await fit(rows)).slice(1)).toMatchObject([
      { label: "a", cover: 33, errors: 3 },
      { label: "b", cover: 11, errors: 0 },
    ]);
  });

  test("is shared in the same proportion in prediction", async () => {
    const [p, , q, , missing] = await (await fit(rows)).predictProba([{ x: "p" }, { x: "q" }, { x: null }]);
    expect(missing).toBeCloseTo(0.75 * p + 0.25 * q, 6);
  });

  test("does not count as usage", async () => {
    expect((await fit(rows)).details.importance).toEqual([{ column: "x", usage: 40 / 44, splits: 1 }]);
  });
});

describe("case weights", () => {
  const weighted = (rows, options = {}) => fit(rows, options, { weight: "w" });

  test.each([{}, { rules: true }])("outvote numbers, with %j", async (options) => {
    const rows = [...repeat(30, { x: 1, w: 1, y: "many" }), ...repeat(10, { x: 1, w: 5, y: "heavy" })];
    expect(await (await weighted(rows, options)).predict([{ x: 1 }])).toEqual(["heavy"]);
  });

  test.each([1e-30, 1e30])("are divided by their mean, so a scale of %s changes nothing", async (scale) => {
    const rows = (by) => diagonal(300, { noise: 0.1 }).map((row, i) => ({ ...row, w: by * (1 + (i % 3)) }));
    expect(treeOf(await weighted(rows(scale)))).toEqual(treeOf(await weighted(rows(1))));
  });

  test("of 0 leave a row out", async () => {
    const rows = diagonal(200).map((row) => ({ ...row, w: 1 }));
    const wrong = rows.map((row) => ({ ...row, w: 0, y: "up" }));
    expect(treeOf(await weighted([...rows, ...wrong]))).toEqual(treeOf(await weighted(rows)));
  });
});

test("the gain ratio prefers two branches to many of equal gain", async () => {
  const rows = generate(200, (_, i) => ({ many: `v${i % 20}`, two: i % 2 ? "p" : "q", y: i % 2 }));
  expect(rootConditions(await fit(rows, { subset: false }))[0].column).toBe("two");
});

test.each([{}, { rules: true }, { winnow: true, trials: 3, sample: 0.5 }])(
  "one row is enough for %j",
  async (options) => {
    expect(await (await fit([{ x: 1, y: "only" }], options)).predict([{ x: 2 }])).toEqual(["only"]);
  },
);

test("thousands of levels fall into two groups", async () => {
  const rows = generate(20_000, (_, i) => ({ x: `v${i % 5000}`, y: (i % 5000) % 3 === 0 }));
  const model = await fit(rows, {}, { columns: { x: "category" } });
  expect([model.details.size, model.training.errorRate]).toEqual([2, 0]);
});

test("hundreds of classes are told apart", async () => {
  const rows = generate(9000, (_, i) => ({ x: `v${i % 300}`, y: `c${i % 300}` }));
  const model = await fit(rows);
  expect([model.details.size, await errorOn(model, rows)]).toEqual([300, 0]);
});

test("columns that matter only deep in a wide table's tree are found", async () => {
  // Each of 64 small groups has a column of its own, whose effect the other half of the group cancels.
  const rows = generate(25_600, (random, i) => {
    const cells = Array.from({ length: 100 }, () => Math.floor(4 * random()));
    const [group, half] = [i % 64, Math.floor(i / 64) % 2];
    const isHigh = cells[group] > 1 === (half === 1);
    return [...cells, 2 * group + half, `${2 * group + half}${isHigh ? "+" : "-"}`];
  });
  const model = await fit(rows, {}, { headers: [...Array(100).keys(), "part", "y"].map(String) });
  expect(model.details.size).toBeLessThan(280);
  expect(model.training.errorRate).toBeLessThan(0.005);
});

test("one useful column is found among thousands", async () => {
  const rows = generate(200, (random, i) => [...Array.from({ length: 5000 }, random), i, i < 80]);
  const headers = [...Array.from({ length: 5000 }, (_, i) => `n${i}`), "x", "y"];
  expect(rootConditions(await fit(rows, {}, { headers }))[0]).toEqual({ column: "x", operator: "<=", threshold: 79 });
});
