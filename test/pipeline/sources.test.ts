import { Readable } from "node:stream";
import { expect, test } from "vitest";
import { chunks, fromColumns, fromFile, serialize, train } from "../../src/index.js";
import { scratchFile } from "../support/scratch.js";
import { once, times, written } from "../support/tables.js";

const ROWS = times(20_000, (index) => ({ n: index % 5 ? index / 4 : null, c: `c${index % 3}`, b: index % 2 === 0 }));
const ARRAYS = ROWS.map(Object.values);
const HEADERS = ["n", "c", "b"];
const TEXT = `${HEADERS}\n${ARRAYS.join("\n")}\n`;

async function* slowly(rows) {
  yield* rows;
}

function* reusing(target, rows) {
  for (const row of rows) yield Object.assign(target, row);
}

test.each([
  ["objects", () => ROWS],
  ["arrays", () => ARRAYS, HEADERS],
  ["an async iterable", () => slowly(ROWS)],
  ["a Node stream", () => Readable.from(ARRAYS), HEADERS],
  ["one object, reused", () => reusing({}, ROWS)],
  ["one array, reused", () => reusing([], ARRAYS), HEADERS],
  ["Maps", () => ROWS.map((row) => new Map(Object.entries(row)))],
  [
    "objects with keys absent or in another order",
    () => ROWS.map((row, at) => (at === 0 ? row : { b: row.b, ...(row.n && { n: row.n }), c: row.c })),
  ],
  ["objects and arrays", () => ROWS.map((row, at) => (at % 3 === 2 ? ARRAYS[at] : row)), HEADERS],
  [
    "columns",
    () =>
      fromColumns({
        n: Float32Array.from(ROWS, ({ n }) => n ?? Number.NaN),
        c: ROWS.map(({ c }) => c),
        b: ROWS.map(({ b }) => b),
      }),
  ],
  ["a file", () => fromFile(scratchFile("x.csv", TEXT))],
  ["a dense Dataset", () => serialize(ROWS, { format: "dense" })],
])("the same table from %s", async (_, make, headers) => {
  const { text, schema } = await written(await make(), { headers });
  expect(text === TEXT).toBe(true);
  expect(schema.columns).toEqual([
    { name: "n", type: "number" },
    { name: "c", type: "category", levels: ["c0", "c1", "c2"] },
    { name: "b", type: "boolean" },
  ]);
});

test("null, undefined, NaN, an absent key and an empty string are missing; zero and false are not", async () => {
  const rows = [null, undefined, Number.NaN, "", 0].map((x) => ({ n: 1, x, b: false }));
  expect((await written([...rows, { n: 1 }])).text).toBe(`n,x,b\n${"1,,false\n".repeat(4)}1,0,false\n1,,\n`);
});

test("repeated and empty names get stated replacements, and __proto__ is a name like any other", async () => {
  const { text, warnings } = await written([[1, 2, 3, 4, 5]], { headers: ["a", "a", "a_2", "", "__proto__"] });
  expect(text).toBe("a,a_3,a_2,column4,__proto__\n1,2,3,4,5\n");
  expect(warnings).toMatchObject([{ code: "COLUMN_RENAMED", message: expect.stringContaining('column 2 is "a_3"') }]);
  expect((await written([JSON.parse('{"__proto__":1,"constructor":2}')])).text).toBe("__proto__,constructor\n1,2\n");
});

test("a late key is a new column, from an array and from a stream", async () => {
  const rows = [...times(9000, (a) => ({ a })), { a: 1, late: "x" }];
  for (const source of [rows, once(rows)]) expect((await written(source)).text.endsWith("8999,\n1,x\n")).toBe(true);
  expect((await written(once(rows), { headers: ["a", "late"] })).warnings).toEqual([]);
});

test("rows() makes null of what the file's missing option lists", async () => {
  const rows = [];
  for await (const row of fromFile(scratchFile("x.csv", "a,b\nNA,1\nx,-\n"), { missing: ["-"] }).rows())
    rows.push(row.fields());
  expect(rows).toEqual([
    ["NA", "1"],
    ["x", null],
  ]);
});

test("a column that had no values in training may hold anything, or be absent, at prediction", async () => {
  const model = await train(
    times(20, (x) => ({ x, unused: null, y: x < 10 ? "low" : "high" })),
    { target: "y" },
  );
  expect(await model.predict([{ x: 1, unused: "word" }])).toEqual(["low"]);
  expect(await model.predict([{ x: 19 }])).toEqual(["high"]);
});

test("a number in a later file is a level of a column that the first file made a category", async () => {
  const files = ['{"x":"a"}\n{"x":"b"}\n', '{"x":1}\n{"x":"a"}\n'].map((text) => scratchFile("x.jsonl", text));
  expect((await written(fromFile(files))).text).toBe("x\na\nb\n1\na\n");
});

test("no rows give a header where there are names", async () => {
  expect(await written([], { headers: ["a", "b"] })).toMatchObject({ text: "a,b\n", rowCount: 0 });
  expect(await written([])).toMatchObject({ text: "", rowCount: 0 });
});

test.each([
  ["a short array", [[1, 2], [1]], { row: 2, message: expect.stringContaining("1 values for 2 columns") }],
  ["a function", [{ a: 1 }, { a() {} }], { row: 2, column: "a" }],
  ["an invalid Date", [{ a: new Date("nonsense") }], { row: 1, column: "a" }],
  ["half a surrogate pair", [{ a: "x" }, { a: "\ud83d" }], { row: 2, column: "a" }],
  ["a row that is no object", [{ a: 1 }, 5], { row: 2 }],
  ["bytes in place of rows", [Buffer.from("a,b")], { message: expect.stringContaining("fromFile") }],
])("%s is refused", async (_, rows, place) => {
  await expect(written(rows)).rejects.toMatchObject({ code: "INVALID_DATA", ...place });
});

test.each([
  [{ target: "lable" }, /Did you mean "label"/],
  [{ columns: { nope: "text" } }, /columns names no column.*"label"/],
  [{ columns: { label: "float" } }, /Option columns must be/],
  [{ treads: 2 }, /Did you mean "threads"/],
  [{ format: "tsv" }, /Option format must be one of/],
  [{ target: "label", weight: "label" }, /both/],
])("a wrong option is named: %j", async (options, message) => {
  for (const source of [[{ label: 1 }], once([{ label: 1 }]), fromColumns({ label: [1] })]) {
    await expect(written(source, options)).rejects.toMatchObject({
      code: "INVALID_OPTION",
      message: expect.stringMatching(message),
    });
  }
});

test("a mistyped target is refused long before a large source ends", async () => {
  let rowsRead = 0;
  const onProgress = ({ rows }) => {
    rowsRead = rows;
  };
  await expect(
    written(
      times(50_000, (label) => ({ label })),
      { target: "lable", onProgress },
    ),
  ).rejects.toThrow(/"label"/);
  expect(rowsRead).toBe(0);
});

test("what is not a source is refused with the way to make one", async () => {
  await expect(written("data.csv")).rejects.toThrow(/fromFile/);
  await expect(written({ x: [1] })).rejects.toThrow(/fromColumns/);
  expect(() => fromColumns({ a: [1], b: [1, 2] })).toThrow(/"b".*2 values/);
  expect(() => chunks([], {})).toThrow(/Option format/);
});
