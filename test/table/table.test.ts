// What Ruby cannot be asked about. The rest of Table's behaviour is in differential.test.ts.
import { inspect } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Table } from "../../src/index.js";

test("parse reads back what toCsv wrote, with null and the empty string kept apart", () => {
  const text = fc.string({ unit: fc.constantFrom("a", " ", ",", '"', "\n", "\r", "\\", "é", "😀", "\0", "\uFEFF") });
  const tables = fc.integer({ min: 1, max: 3 }).chain((width) => {
    const line = (cell) => fc.array(cell, { minLength: width, maxLength: width });
    return fc.tuple(line(text), fc.array(line(fc.option(text))));
  });
  const survives = ([headers, rows]) => {
    expect(Table.parse(new Table(rows, { headers }).toCsv()).toArray()).toEqual([headers, ...rows]);
  };
  fc.assert(fc.property(tables, survives), { seed: 1, numRuns: 500 });
});

test("parse refuses an unclosed quote, with its line", () => {
  expect(() => Table.parse('a\n1\n"2\n3\n')).toThrow(expect.objectContaining({ code: "INVALID_DATA", line: 3 }));
  expect(() => Table.parse('a\n"1"2\n')).toThrow(expect.objectContaining({ code: "INVALID_DATA", line: 2 }));
});

test("parse refuses text that UTF-8 cannot hold", () => {
  expect(() => Table.parse("a\n\ud83d")).toThrow("surrogate");
});

test("a new column leaves the rows sharing one header list", () => {
  const table = Table.parse("a\n1\n2\n").set("b", Float64Array.of(0.5, 1.5));
  expect(table.get("b")).toEqual([0.5, 1.5]);
  expect(table.get(0).headers).toBe(table.get(1).headers);
});

test("wrong calls say what to call instead", () => {
  expect(() => new Table("a,b\n1,2")).toThrow("Table.parse");
  expect(() => Table.parse(Buffer.from("a"))).toThrow("Table.from");
  expect(() => new Table().setMode("column")).toThrow('"row", "col", "colOrRow"');
});

test("inspect shows the mode and the first rows", () => {
  const lines = inspect(Table.parse("n\n1\n2\n3\n4\n5\n6\n7\n").byRow()).split("\n");
  expect(lines.slice(0, 3)).toEqual(["Table (mode: row, rows: 7) {", "  headers: [ 'n' ],", "  Row { 'n': '1' },"]);
  expect(lines.slice(-2)).toEqual(["  ... 2 more rows", "}"]);
});

test("JSON.stringify writes the rows as objects", () => {
  expect(JSON.stringify(Table.parse("a,b\n1,\n"))).toBe('[{"a":"1","b":null}]');
});
