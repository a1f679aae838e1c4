import { expect, test } from "vitest";
import { chunks, fromColumns, Row, serialize, Table } from "../../src/index.js";

const onWarning = () => {};

async function asCsv(source) {
  const pieces = [];
  for await (const chunk of chunks(source, { format: "csv", onWarning })) pieces.push(chunk);
  return Buffer.concat(pieces).toString();
}

const CSV = "n,colour\n1,red\n2.5,\n";

test.each(["row", "col", "colOrRow"])("a table in %s mode is read by rows", async (mode) => {
  expect(await asCsv(Table.parse(CSV).setMode(mode))).toBe(CSV);
});

test("Rows are matched by header, and header rows are skipped", async () => {
  async function* rows() {
    yield new Row(["n", "colour"], ["n", "colour"], true);
    yield new Row(["n", "colour"], [1, "red"]);
    yield new Row(["colour", "n"], [null, 2.5]);
  }
  expect(await asCsv(rows())).toBe(CSV);
});

test("one Row that is edited and yielded again gives each of its states", async () => {
  function* rows() {
    const row = new Row(["n", "colour"], [1, "red"]);
    yield row;
    yield row.set("n", 2.5).set("colour", null);
  }
  expect(await asCsv(rows())).toBe(CSV);
  expect((await Table.from(rows())).toCsv()).toBe(CSV);
});

test("no field is lost under a repeated or absent header", async () => {
  const [names, values] = (await asCsv(Table.parse("a,a\n1,2,3\n"))).split("\n");
  expect(new Set(names.split(",")).size).toBe(3);
  expect(values).toBe("1,2,3");
});

test("a table is read again when a late value widens a column", async () => {
  const table = new Table(
    Array.from({ length: 200_000 }, (_, index) => [index % 3]),
    { headers: ["code"] },
  ).push(["x"]);
  const dataset = await serialize(table, { format: "csv", onWarning });
  expect([dataset.rowCount, dataset.schema.columns[0].type]).toEqual([200_001, "category"]);
  dataset.dispose();
});

test("a table without rows still has its columns", async () => {
  expect(await asCsv(Table.parse("a,b\n"))).toBe("a,b\n");
  expect((await Table.from([], { headers: ["a", "b"] })).headers).toEqual(["a", "b"]);
});

test("Table.from keeps the values of objects, arrays and columns", async () => {
  const expected = [
    ["n", "colour"],
    [1, "red"],
    [2.5, null],
  ];
  const [headers, ...rows] = expected;
  const objects = rows.map(([n, colour]) => ({ n, colour }));
  const columns = fromColumns({ n: Float64Array.of(1, 2.5), colour: ["red", null] });
  for (const table of [await Table.from(objects), await Table.from(rows, { headers }), await Table.from(columns)]) {
    expect(table.toArray()).toEqual(expected);
    expect(table.get(0).headers).toBe(table.get(1).headers);
  }
});

test("Table.from loses no value of objects whose keys differ", async () => {
  const table = await Table.from([{ a: 1 }, { b: 2, a: 3 }, { b: 4 }]);
  expect(table.toCsv()).toBe("a,b\n1,\n3,2\n,4\n");
});

test("Table.from copies a table's rows", async () => {
  const table = Table.parse(CSV);
  (await Table.from(table)).set("n", 0);
  expect(table.toCsv()).toBe(CSV);
});

test("Table.from can be aborted", async () => {
  await expect(Table.from([{ a: 1 }], { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: "ABORTED" });
});
