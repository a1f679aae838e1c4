// A Dataset is read by the rules that wrote it, whatever its source's notation was.
import { expect, test } from "vitest";
import { serialize, train } from "../../src/index.js";
import { once, quiet, times, written } from "../support/tables.js";

const rows = times(60, (at) => ({
  share: `${at % 7}%`,
  price: `€1.${100 + at},${at % 10}`,
  thousandths: `0,${125 + at}`,
  day: `${13 + (at % 9)}/04/2021`,
  at: `2021-03-04 05:06:${10 + (at % 40)}.25`,
  flag: at % 2 === 0,
  code: ["NA", "1.50", "007", "null", " x"][at % 5],
  big: [2 ** 60, 1e21, -0, 12_345_678][at % 4],
  y: at % 7 > 3 ? "high" : "low",
}));

test.each(["csv", "c50"])("a %s Dataset gives the same table and model as its rows", async (format) => {
  const options = { target: "y", missing: ["true", "2021-04-13"], ...quiet };
  const dataset = await serialize(rows, { format, ...options });
  const [again, direct] = [await written(dataset), await written(rows, options)];
  expect(again.text).toBe(direct.text);
  expect(again.schema).toEqual(direct.schema);
  expect(again.warnings).toEqual([]);
  const model = await train(dataset, quiet);
  expect(model.summary()).toBe((await train(rows, options)).summary());
  expect(await model.predict(dataset, quiet)).toEqual(rows.map(({ y }) => y));
});

test("libsvm from a generator equals libsvm from an array", async () => {
  const options = { format: "libsvm", target: "y" };
  expect((await written(once(rows), options)).text).toBe((await written(rows, options)).text);
});
