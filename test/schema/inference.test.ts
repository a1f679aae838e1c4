import { describe, expect, test } from "vitest";
import { csvFields } from "../../src/formats/csv-fields.js";
import { fromColumns, fromFile } from "../../src/index.js";
import { scratchFile } from "../support/scratch.js";
import { allChunks, times, written } from "../support/tables.js";

const SOURCES = {
  rows: (values) => values.map((x, n) => ({ n, x })),
  columns: (values) => fromColumns({ n: values.map((_, n) => n), x: values }),
  file: (values) =>
    fromFile(
      scratchFile("x.tsv", `n\tx\n${values.map((x, n) => `${n}\t${csvFields([String(x ?? "")])[0]}\n`).join("")}`),
      {
        trim: false,
      },
    ),
};

async function readColumn(source, options) {
  const { text, schema, warnings } = await written(source, options);
  const cells = text
    .split("\n")
    .slice(1, -1)
    .map((line) => line.slice(line.indexOf(",") + 1));
  return { ...schema.columns[1], cells, warnings, codes: warnings.map(({ code }) => code) };
}

const LATE = 20_000;

describe.each(Object.entries(SOURCES))("from %s", (_, sourceOf) => {
  const read = (values, options) => readColumn(sourceOf(values), options);

  test.each([
    [
      "number",
      ["1", " 12 ", "-0.50", "+3", ".5", "1E3", "NA", "?", "null", "-Inf"],
      ["1", "12", "-0.5", "3", "0.5", "1000", "", "", "", "-Infinity"],
    ],
    ["number", ["1,234.5", "12", "1,234", "12,34,567", "1'000"], ["1234.5", "12", "1234", "1234567", "1000"]],
    ["boolean", ["TRUE", "true", "False", "N/A"], ["true", "true", "false", ""]],
    [
      "date",
      ["2021-04-03", "13/04/2021", "3/4/2021", "3 Apr 2021", "April 3, 2021"],
      ["2021-04-03", "2021-04-13", "2021-04-03", "2021-04-03", "2021-04-03"],
    ],
    ["date", ["03/04/2021", "04/13/2021"], ["2021-03-04", "2021-04-13"]],
    ["date", ["03.04.2021"], ["2021-04-03"]],
    ["timestamp", ["2021-04-03", "2021-04-03 1:05 PM"], ["2021-04-03 00:00:00", "2021-04-03 13:05:00"]],
    ["timestamp", ["2021-04-03T00:30:00.000001+02:00"], ["2021-04-02T22:30:00.000001Z"]],
  ])("%s: %j", async (type, values, cells) => {
    expect(await read(values)).toMatchObject({ type, cells, codes: [] });
  });

  test.each([
    [["007", "07", "7"]],
    [["9007199254740992", "9007199254740993"]],
    [["9007199254740992.0", "9007199254740993.0"]],
    [["+14155550000", "14155550000"]],
    [["yes", "no", "T"]],
    [["1e999", "1e-999"]],
    [["2021-02-29", "2021-02-28"]],
    [["192.168.100.200", "192.168.100.201"]],
    [["2021-04-03 10:00:00", "2021-04-03T10:00:00Z"]],
    [["2021-04-03 10:00:00.123456789"]],
    [["$12", "€12"]],
    [["12%", "0.5"]],
    [["1/2/21", "3/4/21"]],
    [["1.50", "1.5", "K9"]],
  ])("kept as written: %j", async (values) => {
    expect(await read(values)).toMatchObject({ type: "category", levels: values, cells: values });
  });

  test.each([
    [
      ["$12", "-$3.50", "($1,000.25)", "7"],
      ["12", "-3.5", "-1000.25", "7"],
    ],
    [
      ["12%", "0", "0.5 %"],
      ["12", "0", "0.5"],
    ],
    [
      ["1.234,5", "7,25", "1.000"],
      ["1234.5", "7.25", "1000"],
    ],
  ])("numbers whose signs are dropped, with a warning: %j", async (values, cells) => {
    const column = await read(values);
    expect(column).toMatchObject({ type: "number", cells });
    // A file may have shown its decimal mark already.
    if (column.unit) expect(column.codes).toEqual(["GUESSED"]);
  });

  test("an ambiguous date or number names the option that settles it", async () => {
    await expect(read(["03/04/2021", "05/06/2021"])).rejects.toMatchObject({
      code: "AMBIGUOUS_DATA",
      row: 1,
      message: expect.stringMatching(/Day and month.*dateOrder/),
    });
    expect((await read(["03/04/2021", "1/2/21"], { dateOrder: "mdy" })).cells).toEqual(["2021-03-04", "2021-01-02"]);
    await expect(read(["1,234", "5"])).rejects.toThrow(/1234 or 1.234.*decimal option/);
    expect((await read(["1,234"], { decimal: "," })).cells).toEqual(["1.234"]);
  });

  test("NA is a category among categories, unless the missing option lists it", async () => {
    expect(await read(["US", "NA"])).toMatchObject({ levels: ["US", "NA"], codes: ["MISSING_LOOKALIKE"] });
    expect(await read(["US", "NA"], { missing: ["NA"] })).toMatchObject({
      levels: ["US"],
      cells: ["US", ""],
      codes: [],
    });
    expect((await read([1, -999, "-"], { missing: ["-999", "-"] })).cells).toEqual(["1", "", ""]);
    expect((await read(["a", "-"], { missing: ["-"], columns: { x: "text" } })).cells).toEqual(["a", ""]);
    expect((await read(["-999"], { missing: ["-999"], columns: { x: "date" } })).cells).toEqual([""]);
  });

  test("a column of nothing but NA is missing, with a warning", async () => {
    expect(await read(["NA", "NA"])).toMatchObject({ type: "number", cells: ["", ""], codes: ["GUESSED"] });
  });

  test("categories that differ only by outer spaces stay apart, with a warning", async () => {
    expect(await read(["a", " a "])).toMatchObject({ levels: ["a", " a "], codes: ["GUESSED"] });
  });

  test("one stray word among numbers is pointed out", async () => {
    const { type, warnings } = await read([1, 2, 3, 4, 5, "n.a."]);
    expect([type, warnings[0].message]).toEqual(["category", expect.stringContaining('"n.a."')]);
  });

  test("identifiers are text, unless they are the target or declared", async () => {
    const ids = times(200, (index) => `id-${index}`);
    expect(await read(ids)).toMatchObject({ type: "text", cells: ids });
    expect((await read(ids, { target: "x" })).levels).toEqual(ids);
    expect((await read(ids, { columns: { x: "category" } })).levels).toEqual(ids);
  });

  test("a category that turns into free text drops its dictionary and keeps its values", async () => {
    const values = times(100_000, (index) => `v${index < 9000 ? 0 : index}`);
    const { type, levels, cells } = await read(values);
    expect([type, levels, cells.join() === values.join()]).toEqual(["text", undefined, true]);
  });

  test("a declared type is enforced, with the place of the value at fault", async () => {
    const place = { code: "INVALID_DATA", row: 2, column: "x" };
    await expect(read([1, "K9"], { columns: { x: "number" } })).rejects.toMatchObject(place);
    await expect(read(["S", "XL"], { columns: { x: { ordered: ["S", "M"] } } })).rejects.toMatchObject(place);
    expect((await read(["Y", "no", 1], { columns: { x: "boolean" } })).cells).toEqual(["true", "false", "true"]);
  });

  test.each([
    ["a decimal after integers", "3", "2.5", "number", ["3", "2.5"], []],
    ["a word after numbers", "1.50", "K9", "category", ["1.50", "K9"], ["COLUMN_WIDENED"]],
    ["a code after numbers", "7", "007", "category", ["7", "007"], ["COLUMN_WIDENED"]],
    ["a date after nothing", null, "2021-04-03", "date", ["", "2021-04-03"], []],
    ["a word after nothing", null, "red", "category", ["", "red"], []],
    ["a number after NA", "NA", "5", "number", ["", "5"], []],
    ["a word after NA", "NA", "US", "category", ["NA", "US"], ["COLUMN_WIDENED", "MISSING_LOOKALIKE"]],
    [
      "a time after dates",
      "2021-04-03",
      "2021-04-03 10:00",
      "timestamp",
      ["2021-04-03 00:00:00", "2021-04-03 10:00:00"],
      ["COLUMN_WIDENED"],
    ],
    ["proof of day first", "03/04/2021", "13/04/2021", "date", ["2021-04-03", "2021-04-13"], []],
    ["proof of month first", "03/04/2021", "04/13/2021", "date", ["2021-03-04", "2021-04-13"], ["COLUMN_WIDENED"]],
    ["proof of the decimal point", "1,234", "0.5", "number", ["1234", "0.5"], []],
    ["proof of the decimal comma", "1.234", "0,5", "number", ["1234", "0.5"], ["COLUMN_WIDENED", "GUESSED"]],
  ])("late in the data, %s", async (_name, usual, late, type, ends, codes) => {
    const column = await read([...times(LATE, () => usual), late]);
    expect([column.type, column.cells[0], column.cells[LATE], column.codes]).toEqual([type, ...ends, codes]);
  });

  test("by a saved schema, cells are read as they were then, not guessed afresh", async () => {
    const again = async (trained, values) => read(values, { schema: (await written(sourceOf(trained))).schema });
    expect((await again(["04/13/2021"], ["03/04/2021"])).cells).toEqual(["2021-03-04"]);
    await expect(again(["04/13/2021"], ["13/04/2021"])).rejects.toThrow(/dateOrder option/);
    expect((await again(["007", "7"], ["7"])).levels).toEqual(["007", "7"]);
    expect((await again(["1,5"], ["1,234"])).cells).toEqual(["1.234"]);
    expect((await again(["1,5"], ["2.5"])).cells).toEqual(["2.5"]);
  });
});

test("BigInts stay distinct", async () => {
  expect(await readColumn(SOURCES.rows([2n ** 53n, 2n ** 53n + 1n]))).toMatchObject({
    levels: ["9007199254740992", "9007199254740993"],
  });
  expect(await readColumn(SOURCES.columns(new Array(2).fill(5n)))).toMatchObject({ type: "number", cells: ["5", "5"] });
});

test("chunks starts over only while it has handed nothing out", async () => {
  const rows = SOURCES.rows([...times(5 * LATE, () => "1.50"), "K9"]);
  await expect(allChunks(rows, { format: "csv", maxChunkBytes: 100 })).rejects.toMatchObject({
    code: "SCHEMA_CHANGED",
    row: 5 * LATE + 1,
  });
  const whole = Buffer.concat(await allChunks(rows, { format: "csv", maxChunkBytes: 2 ** 24 }));
  expect(whole.toString("utf8", 0, 11)).toBe("n,x\n0,1.50\n");
});

test("many late surprises cost few readings", async () => {
  const rows = times(60_000, (row) => times(40, (column) => (row === 10_000 + 1000 * column ? "K9" : 1)));
  let rowsRead = 0;
  let before = 0;
  const onProgress = ({ rows: count }) => {
    rowsRead += count > before ? count - before : count;
    before = count;
  };
  const { schema } = await written(rows, { onProgress });
  expect(schema.columns.every(({ type }) => type === "category")).toBe(true);
  expect(rowsRead).toBeLessThan(4 * rows.length);
});
