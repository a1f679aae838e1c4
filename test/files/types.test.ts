// The values that break similar tools, read from files.
import { describe, expect, test } from "vitest";
import { chunks, fromFile } from "../../src/index.js";
import { scratchFile } from "../support/scratch.js";
import { failure, lines, streamOf, typed, typedFile } from "./support.js";

const late = (early, last) => `n,x\n${lines(100_000, (n) => `${n},${early(n)}`)}0,${last}\n`;
const column = (...cells) => `x\n${cells.join("\n")}\n`;

describe("a late value", () => {
  test("2.5 after integers is never rounded", async () => {
    expect((await typedFile(late((n) => n % 9, "2.5"))).csv.slice(-7)).toBe("\n0,2.5\n");
  });

  test("K9 after numbers widens a file's column, with a warning", async () => {
    const { csv, types, warnings } = await typedFile(late((n) => `${n % 9}.50`, "K9"));
    expect(types.x).toBe("category");
    expect([csv.slice(0, 11), csv.slice(-5)]).toEqual(["n,x\n0,0.50\n", "0,K9\n"]);
    expect(warnings).toMatchObject([{ code: "COLUMN_WIDENED", column: "x" }]);
  });

  test("K9 fails with row, column and remedy once there is no going back", async () => {
    const text = `n,x\n${lines(1_000_000, (n) => `${n},1.50`)}0,K9\n`;
    const drain = async (source) => {
      for await (const _ of chunks(source, { format: "csv", maxChunkBytes: 1 << 16 }));
    };
    for (const reading of [() => drain(fromFile(streamOf(text))), () => drain(fromFile(scratchFile("t.csv", text)))]) {
      const error = await failure(reading());
      expect(error).toMatchObject({ code: "SCHEMA_CHANGED", row: 1_000_001, column: "x" });
      expect(error.message).toContain("columns");
    }
  });

  test("types a column that was empty", async () => {
    expect((await typedFile(late(() => "", "2021-03-04"))).types.x).toBe("date");
  });
});

test.each([
  [["007", "07", "7"], "category", ["007", "07", "7"]],
  [["9007199254740992", "9007199254740993"], "category", ["9007199254740992", "9007199254740993"]],
  [["TRUE", "true", "True", "false"], "boolean", ["true", "true", "true", "false"]],
  [['"1,234.5"', "7"], "number", ["1234.5", "7"]],
  [["$12", "$1.50"], "number", ["12", "1.5"]],
  [[" 12 ", "3"], "number", ["12", "3"]],
  [["13/04/2021", "03/04/2021"], "date", ["2021-04-13", "2021-04-03"]],
])("%j is a %s column", async (cells, type, expected) => {
  expect(await typedFile(column(...cells))).toMatchObject({ types: { x: type }, csv: column(...expected) });
});

test("percentages, and 1.234,5 in a semicolon file, are numbers", async () => {
  const { types, csv } = await typedFile("share;sum\n12%;1.234,5\n7%;2\n");
  expect(types).toEqual({ share: "number", sum: "number" });
  expect(csv).toContain(",1234.5\n");
});

test("ambiguous dates and numbers name the option that settles them", async () => {
  const dates = column("03/04/2021", "05/06/2021");
  expect(await failure(typedFile(dates))).toMatchObject({
    code: "AMBIGUOUS_DATA",
    message: expect.stringContaining("dateOrder"),
  });
  expect((await typedFile(dates, { dateOrder: "mdy" })).csv).toBe(column("2021-03-04", "2021-05-06"));
  const numbers = "x;y\n1,234;a\n5,678;b\n";
  expect((await failure(typedFile(numbers))).message).toContain("decimal");
  expect((await typedFile(numbers, { decimal: "," })).csv).toBe("x,y\n1.234,a\n5.678,b\n");
});

test("fromFile passes on missing and columns, and a call's own options win", async () => {
  const source = fromFile(scratchFile("t.csv", "a,b\n-999,1\n2,2\n"), {
    missing: ["-999"],
    columns: { b: "category" },
  });
  expect(await typed(source)).toMatchObject({ csv: "a,b\n,1\n2,2\n", types: { b: "category" } });
  expect((await typed(source, { columns: { b: "number" } })).types.b).toBe("number");
  expect((await failure(typedFile("size\n1\n", { columns: { sise: "text" } }))).message).toContain('"size"');
  expect(() => fromFile("t.csv", { columns: { a: "float" } })).toThrow("columns");
});

test("quoted line ends give the same table on any number of threads", async () => {
  const text = `n,note\n${lines(200_000, (n) => `${n},"a\n${n % 5},""b""\n"`)}`;
  const source = fromFile(scratchFile("t.csv", text));
  for (const threads of [1, 2, 7]) expect((await typed(source, { threads })).csv === text).toBe(true);
});

test.each([
  ["a quote that is never closed", '3,"x\n'],
  ["a row with too many fields", "3,x,y\n"],
])("%s is an error with file and line", async (_, bad) => {
  for (const before of [0, 2, 50_000]) {
    const file = scratchFile("t.csv", `a,b\n${lines(before, () => "1,x")}${bad}${lines(50_000, () => "2,y")}`);
    expect(await failure(typed(fromFile(file)))).toMatchObject({ code: "INVALID_DATA", file, line: before + 2 });
  }
});
