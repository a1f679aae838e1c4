// What rowfeed does in the cases that the differential test leaves out (differences.ts).
import { constants } from "node:buffer";
import { expect, test } from "vitest";
import { fromFile, Row, range, Table } from "../../src/index.js";

const failure = (code, message = "") => expect.objectContaining({ code, message: expect.stringContaining(message) });
const repeated = () => Table.parse("a,b,a\n1,2,3\n4,5,6\n");

test("indexOf gives -1 or a position from the start, and delete gives null when there is nothing to delete", () => {
  const row = new Row(["a", "b", "a"], [1, 2, 3]);
  expect([row.indexOf("z"), row.indexOf("a", -1), row.delete("z"), row.delete(9)]).toEqual([-1, 2, null, null]);
});

test("an offset outside the row finds nothing, or searches all of it", () => {
  const row = new Row(["a"], [1]);
  expect([row.get("a", 5), row.get(0, 5), row.get("a", -5), row.indexOf("a", 5)]).toEqual([null, null, 1, -1]);
  expect(row.set("a", 2, 5).fields()).toEqual([1, 2]);
});

test("null selects the first field without a header", () => {
  expect(new Row(["a"], [1, 2, 3]).fields(null, "a")).toEqual([2, 1]);
});

test("a range may mix a header and a position", () => {
  expect(new Row(["a", "b", "c"], [1, 2, 3]).fields(range("b", -1), range(0, "b"))).toEqual([2, 3, 1, 2]);
});

test("an open range selects rows in colOrRow mode", () => {
  const table = repeated();
  expect(table.valuesAt(range(1)).map((row) => row.fields())).toEqual([["4", "5", "6"]]);
});

test("toObject leaves out fields without a header", () => {
  expect(new Row(["null", null], [1, 2]).toObject()).toEqual({ null: 1 });
});

test("toCsv writes JavaScript's values exactly, and refuses what has no text", () => {
  const values = [1e21, 3, -0, 0.1 + 0.2, 2n ** 64n, new Date(0), new URL("a:b")];
  expect(new Row([], values).toCsv()).toBe(
    "1e+21,3,-0,0.30000000000000004,18446744073709551616,1970-01-01T00:00:00.000Z,a:b\n",
  );
  for (const value of [[1], {}, Object.create(null), new Map(), new Date(Number.NaN), () => 1, Buffer.from("a")]) {
    expect(() => new Row([], [value]).toCsv()).toThrow(failure("INVALID_DATA"));
  }
});

test("toCsv past the string cap points to serialize", () => {
  const row = new Row(["a"], ["x".repeat(2 ** 24)]);
  const table = new Table(Array(Math.ceil(constants.MAX_STRING_LENGTH / 2 ** 24)).fill(row));
  expect(() => table.toCsv()).toThrow(failure("LIMIT_EXCEEDED", "serialize"));
});

test("a table holds only rows, with no gaps", () => {
  const table = repeated();
  expect(() => table.set(3, [1])).toThrow(failure("INVALID_OPTION", "gap"));
  expect(() => table.set(0, "text")).toThrow(failure("INVALID_OPTION", "a Row"));
  expect(() => table.push({ a: 1 })).toThrow(failure("INVALID_OPTION", "Table.from"));
  expect(table.set(2, [7]).get("a")).toEqual(["1", "4", 7]);
});

test("a call that fails changes nothing", () => {
  const table = new Table([new Row(["a", "b"], [1, 2]), new Row(["a"], [3])]);
  const before = table.toArray();
  let calls = 0;
  const secondThrows = () => calls++ % 2 === 0 || JSON.parse("not JSON");
  expect(() => table.byCol().set(-2, 0)).toThrow(failure("INVALID_OPTION"));
  expect(() => table.setMode("row").delete(0, "a")).toThrow(failure("INVALID_OPTION"));
  expect(() => table.push([5], "no row")).toThrow(failure("INVALID_OPTION"));
  expect(() => table.deleteIf(secondThrows)).toThrow(SyntaxError);
  expect(() => table.get(0).deleteIf(secondThrows)).toThrow(SyntaxError);
  expect(table.toArray()).toEqual(before);
});

test("deleting a position gives null for a row that lacks it", () => {
  expect(new Table([new Row([], [1, 2]), new Row([], [3])]).byCol().delete(1)).toEqual([2, null]);
});

test("each column of a repeated header is visited and deleted by itself", () => {
  const table = repeated().setMode("col");
  expect([...table]).toEqual([
    ["a", ["1", "4"]],
    ["b", ["2", "5"]],
    ["a", ["3", "6"]],
  ]);
  expect(table.deleteIf(([, fields]) => fields[0] === "3").toCsv()).toBe("a,b\n1,2\n4,5\n");
});

test("a table without rows keeps its headers", () => {
  const table = Table.parse("a,b,a\n");
  expect(table.byCol().headers).toEqual(["a", "b", "a"]);
  table.delete("a");
  expect(table.headers).toEqual(["b", "a"]);
});

test("parse drops a byte order mark, takes mixed line ends, and keeps a quote within a cell", () => {
  expect(Table.parse('\uFEFFa,b\r\n5" nail,2\n3,4\r').toArray()).toEqual([
    ["a", "b"],
    ['5" nail', "2"],
    ["3", "4"],
  ]);
});

test("parse takes the headers from the first line that is not blank", () => {
  expect(Table.parse("\n\na\n1\n").toArray()).toEqual([["a"], ["1"]]);
});

test("toCsv quotes outer spaces, so that they are read back", async () => {
  const csv = new Table([new Row(["n", "c"], [1, " y"]), new Row(["n", "c"], [2, " w "])]).toCsv();
  expect(csv).toBe('n,c\n1," y"\n2," w "\n');
  expect((await Table.from(fromFile(Buffer.from(csv)))).get("c")).toEqual([" y", " w "]);
});
