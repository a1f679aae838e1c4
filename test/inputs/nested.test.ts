import { join } from "node:path";
import { describe, expect, test } from "vitest";

import { fromColumns, loadModel, loadSchema, saveSchema, Table } from "../../src/index.js";
import { failure, lines, typed } from "../files/support.js";
import { project } from "../support/command.js";
import { scratchDir } from "../support/scratch.js";
import { once, quiet, times } from "../support/tables.js";
import { FLATTENED, NESTED_ROWS, text, trained } from "./support.js";

const flatten = true;
const jsonl = (rows, options?) =>
  text(
    lines(rows.length, (at) => JSON.stringify(rows[at])),
    options,
  );

describe("flatten", () => {
  const names = Object.keys(NESTED_ROWS[0]);

  test.each([
    ["rows", () => NESTED_ROWS, {}],
    ["a generator", () => once(NESTED_ROWS), {}],
    ["arrays", () => NESTED_ROWS.map(Object.values), { headers: names }],
    [
      "columns",
      () => fromColumns(Object.fromEntries(names.map((name) => [name, NESTED_ROWS.map((row) => row[name])]))),
      {},
    ],
    ["JSON", () => jsonl(NESTED_ROWS), {}],
  ])("gives the same columns from %s", async (_, source, options) => {
    expect(await typed(source(), { flatten, ...options })).toMatchObject({
      csv: FLATTENED,
      warnings: [],
      schema: { flatten },
    });
    expect((await Table.from(source(), { flatten, ...options })).headers.toSorted()).toEqual(
      FLATTENED.split("\n")[0].split(",").sort(),
    );
  });

  test("spreads typed arrays, matrices and Maps, from a source that reuses them", async () => {
    function* rows() {
      const row = { v: new Float32Array(2), m: [[1], [2]], k: new Map([["a", 1n]]) };
      for (const value of [1, 2]) yield Object.assign(row, { v: row.v.fill(value) });
    }
    expect((await typed(rows(), { flatten })).csv).toBe("v.0,v.1,m.0.0,m.1.0,k.a\n1,1,1,2,1\n2,2,1,2,1\n");
    expect((await typed(rows())).schema.columns[0].levels).toEqual(["[1,1]", "[2,2]"]);
  });

  test("takes late keys alike from an array and a generator", async () => {
    const rows = times(20_000, (row) => ({ x: row, a: row < 19_000 ? null : { b: row, kind: [1] } }));
    for (const options of [{ flatten }, {}]) {
      const late = rows.map((row, at) => (at < 19_500 ? row : { ...row, late: { kind: "k" } }));
      expect((await typed(once(late), options)).csv).toBe((await typed(late, options)).csv);
    }
  });

  test.each([[[1, 2, 3]], [[1]], [[]]])("refuses lists of unequal length, unless ignored: %j", async (other) => {
    for (const rows of [
      [
        { x: 1, v: [1, 2] },
        { x: 2, v: other },
      ],
      [
        { x: 1, v: other },
        { x: 2, v: [1, 2] },
      ],
    ]) {
      expect(await failure(typed(rows, { flatten }))).toMatchObject({
        row: 2,
        column: "v",
        message: expect.stringMatching(/equally long/),
      });
      expect((await typed(rows, { flatten, columns: { v: "ignore" } })).csv).toBe("x\n1\n2\n");
    }
  });

  test("is remembered by a model and a schema", async () => {
    const rows = times(40, (row) => ({ e: [1, row], meta: { n: 1 }, y: row < 20 ? "low" : "high" }));
    const { result, warnings } = await trained(rows, { flatten });
    const folder = scratchDir();
    await result.save(join(folder, "m"));
    await saveSchema(result.schema, join(folder, "s"));
    const model = await loadModel(join(folder, "m"));
    expect([warnings, await model.predict([rows[0], { ...rows[39], other: [[]] }])]).toEqual([[], ["low", "high"]]);
    expect(await model.predict([{ e: null, meta: {} }])).toHaveLength(1);
    expect(await model.predict(text("e.0,e.1,meta.n\n1,39,1\n"))).toEqual(["high"]);
    for (const e of [[1, 2, 3], [1], 5])
      expect(await failure(model.predict([{ ...rows[0], e }]))).toMatchObject({ column: "e" });
    expect((await typed([rows[1]], { schema: await loadSchema(join(folder, "s")) })).csv).toBe(
      "e.0,e.1,meta.n,y\n1,1,1,low\n",
    );
  });

  test("is advised when training without it, and is a flag", async () => {
    const rows = times(8, (row) => ({ a: { b: row % 2 }, y: row % 2 ? "p" : "q" }));
    for (const source of [rows, jsonl(rows)])
      expect((await trained(source)).warnings).toMatchObject([
        { column: "a", message: expect.stringMatching(/flatten option/) },
      ]);
    expect((await typed(rows)).warnings).toEqual([]);
    const here = project({ "t.jsonl": lines(2, (at) => JSON.stringify(rows[at])) });
    expect(await here.output("convert t.jsonl --flatten --to csv -o -")).toBe("a.b,y\n0,q\n1,p\n");
  });
});

test.each([{}, { flatten }])("nesting has a limit: %j", async (options) => {
  const circle = { list: [] };
  circle.list.push(circle, circle);
  circle.self = circle;
  const deep = (open, close) => text(`{"x":1}\n{"x":${open.repeat(20_000)}1${close.repeat(20_000)}}\n`);
  for (const source of [[{ x: 1 }, { x: circle }], deep("[", "]"), deep('{"a":', "}")])
    expect(await failure(typed(source, options))).toMatchObject({ code: "LIMIT_EXCEEDED", row: 2, column: "x" });
  expect(await failure(Table.from(deep("[", "]"), options))).toMatchObject({ code: "LIMIT_EXCEEDED", line: 2 });
  expect((await typed([{ x: circle, y: 1 }], { ...options, columns: { x: "ignore" } })).csv).toBe("y\n1\n");
});

describe("mongoexport's Extended JSON", () => {
  const row = (day, p) => ({
    _id: { $oid: "65e1a7a0f1d2c3b4a5968778" },
    t: day,
    p: { $numberDecimal: p },
    n: { $numberLong: "9007199254740993" },
    d: { $numberDouble: "NaN" },
  });
  const rows = [row({ $date: "2024-03-01T10:00:00Z" }, "1.5"), row({ $date: { $numberLong: "-86400000" } }, "1.450")];

  test("gives the values that it wraps", async () => {
    const id = rows[0]._id.$oid;
    for (const [source, options] of [
      [jsonl(rows)],
      [jsonl(rows), { flatten }],
      [rows],
      [await Table.from(jsonl(rows))],
    ]) {
      expect(await typed(source, options)).toMatchObject({
        csv: `_id,t,p,n,d\n${id},2024-03-01T10:00:00Z,1.5,9007199254740993,\n${id},1969-12-31T00:00:00Z,1.45,9007199254740993,\n`,
        types: { t: "timestamp", p: "number" },
        warnings: [],
      });
    }
    expect((await typed(jsonl([{ t: rows[0].t, p: rows[0].p }]))).types).toEqual({ t: "timestamp", p: "number" });
  });

  test("stays text under a schema that has it as categories", async () => {
    const schema = {
      columns: [{ name: "p", type: "category", levels: ['{"$numberDecimal":"1.450"}', '{"$numberDecimal":"1.5"}'] }],
    };
    expect((await typed(jsonl(rows), { schema, ...quiet })).csv).toBe(
      'p\n"{""$numberDecimal"":""1.5""}"\n"{""$numberDecimal"":""1.450""}"\n',
    );
  });
});
