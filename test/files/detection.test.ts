import { describe, expect, test } from "vitest";
import { failure, fileCells, lines, typedFile } from "./support.js";

const HEADERS = ["name", "size", "day"];
const ROWS = [
  ["ash", "1.5", "2021-03-04"],
  ["elm tree", "22", "2021-03-05"],
  ["oak", "3", "2021-03-06"],
];
const table = (separator = ",", end = "\n", rows = [HEADERS, ...ROWS]) =>
  rows.map((row) => row.join(separator) + end).join("");
const quoted = (mark) => [HEADERS, ...ROWS].map((row) => row.map((cell) => mark + cell + mark));
const messages = ({ warnings }) => warnings.map(({ message }) => message).join("\n");

describe("the same table, with no warning", () => {
  test.each([
    ["commas", table(), { separator: ",", lineEnd: "LF", header: true, skipLines: 0, trim: false, decimal: "." }],
    ["semicolons", table(";"), { separator: ";" }],
    ["tabs", table("\t"), { separator: "\t" }],
    ["bars", table("|"), { separator: "|" }],
    ["CRLF", table(",", "\r\n"), { lineEnd: "CRLF" }],
    ["CR", table(",", "\r"), { lineEnd: "CR" }],
    ["no last line end", table().trimEnd(), {}],
    ["a sep= line", `sep=;\r\n${table(";")}`, { separator: ";", skipLines: 1 }],
    ["a sep= line with a rare separator", `"sep=^"\n${table("^")}`, { separator: "^" }],
    ["comments", `# Exported: today\n#by "me\n${table()}`, { skipLines: 2 }],
    ["empty lines", `\n,,\n${table(",", "\n\n")}   \n`, { skipLines: 2 }],
    ["a space after each separator but before a quote", table(", ").replace(", 22", ',"22"'), { trim: true }],
    ["a trailing separator", table(",", ",\n"), { trailingSeparator: true }],
    ["one on the rows alone", table(",", "\n", [HEADERS]) + table(",", ",\n", ROWS), { trailingSeparator: true }],
    ["a space after each separator", table(", "), { trim: true }],
    ["spaces before quotes", table(", ", "\n", quoted('"')), { trim: true }],
    ["padded names", table(" ,", " \n", [HEADERS]) + table(",", "\n", ROWS), { trim: false }],
    [
      "aligned columns",
      table(
        ",",
        "\n",
        [HEADERS, ...ROWS].map((row) => row.map((cell) => cell.padEnd(10))),
      ),
      {},
    ],
    ["apostrophes as quotes", table(",", "\n", quoted("'")), { quote: "'" }],
    ["quoted fields between spaces", table(" ", "\n", quoted('"')), { separator: " " }],
  ])("%s", async (_, text, layout) => {
    expect(await fileCells(text)).toMatchObject({ headers: HEADERS, rows: ROWS, warnings: [], layout });
  });
});

describe("a title", () => {
  test.each([
    ["Trees\n", 1],
    ["Trees, by size\n\n", 2],
    ["Tree report,,\n,,\n", 2],
    ['"Big" trees\nSource;census\n', 2],
    [",Measures,\n", 1],
  ])("%j is left out with a warning", async (title, skipLines) => {
    const found = await fileCells(title + table());
    expect(found).toMatchObject({ headers: HEADERS, rows: ROWS, layout: { skipLines }, warnings: [{ line: 1 }] });
    expect(messages(found)).toContain("skipLines option");
    expect(await fileCells(title + table(), { skipLines })).toMatchObject({ rows: ROWS, warnings: [] });
  });

  test("counts in the lines that errors cite", async () => {
    const error = await failure(fileCells(`sep=,\r\nTrees\r\n\r\n${table(",", "\r\n")}a,1,2021-01-01,extra\r\n`));
    expect(error).toMatchObject({ code: "INVALID_DATA", line: 8 });
  });

  test("is found above a table of words where an empty line sets it apart", async () => {
    expect((await fileCells("People\n\nname;city\nAl;Oslo\n")).rows).toEqual([["Al", "Oslo"]]);
  });

  test.each(["a,b\nx,y,z\np,q,r\n", "name\nSmith, John\nDoe, Jane\n", "Report\n1,2\n3,4\n"])(
    "is not assumed in %j",
    async (text) => {
      const error = await failure(fileCells(text));
      expect(error).toMatchObject({ code: "INVALID_DATA", line: 2, message: expect.stringContaining("skipLines") });
    },
  );

  test("that is padded above a table of words is pointed out", async () => {
    expect(messages(await fileCells("People,,\nname,city,team\nAl,Oslo,red\n"))).toContain("skipLines option");
  });

  test("is not a sparse first row, a name that starts with #, or a row that does", async () => {
    expect((await fileCells("1,,,\n2,3,4,5\n6,7,8,9\n")).rows).toHaveLength(3);
    expect((await fileCells("#,name\n1,ash\n")).headers).toEqual(["#", "name"]);
    expect((await fileCells("#f00,1\n#0f0,2\nblue,3\n")).rows).toHaveLength(3);
    expect((await fileCells("##v4\n#CHROM\tPOS\nx\t1\n")).headers).toEqual(["#CHROM", "POS"]);
  });
});

describe("the header", () => {
  test.each([
    ["values", table(",", "\n", ROWS), 3],
    ["whole numbers", "1,2,3\n4,5,6\n", 2],
    ["categories that come again", "y,n,left\nn,n,right\ny,y,left\n", 3],
  ])("is absent where the first row has %s", async (_, text, count) => {
    const found = await fileCells(text);
    expect(found.headers).toEqual(["column1", "column2", "column3"]);
    expect(found.rows).toHaveLength(count);
    expect(messages(found)).toContain("set the header option to true");
    expect(await fileCells(text, { header: false })).toMatchObject({ rows: found.rows, warnings: [] });
    expect((await fileCells(text, { header: true })).rows).toHaveLength(count - 1);
  });

  test.each(["country,2019,2020\nPeru,1.5,2\n", "0,1,2\n0.5,7,1\n", "id,1/22/20,1/23/20\nx,1,2\n", ",Na,b\n0,1,2\n"])(
    "may look like values in %j",
    async (text) => expect((await fileCells(text)).rows).toHaveLength(1),
  );

  test("is given by the headers option", async () => {
    const headers = ["a", "b", "c"];
    expect(await fileCells(table(",", "\n", ROWS), { headers })).toMatchObject({ headers, rows: ROWS, warnings: [] });
    expect(await fileCells(table(), { headers, header: true })).toMatchObject({ headers, rows: ROWS, warnings: [] });
    expect(await fileCells(table(), { headers: HEADERS })).toMatchObject({ rows: ROWS, warnings: [] });
    expect(await fileCells(table(), { headers })).toMatchObject({ rows: ROWS, warnings: [{ line: 1 }] });
    expect((await failure(fileCells(table(), { headers: ["a"], header: true }))).code).toBe("INVALID_OPTION");
  });

  test("may lack a name for R's row names", async () => {
    const { headers, rows } = await fileCells('"x" "y"\n"1" 5 "a b"\n"2" 6 "c"\n');
    expect(headers).toEqual(["row.names", "x", "y"]);
    expect(rows[0]).toEqual(["1", "5", "a b"]);
  });

  test("may span lines", async () => {
    const error = await failure(fileCells('"unit\nprice",n\n1,2\n1,2\n1,2,3\n'));
    expect(error.line).toBe(5);
  });

  test("with an open quote is an error", async () => {
    expect(await failure(fileCells('a,"b\n1,2\n'))).toMatchObject({ code: "INVALID_DATA", line: 1 });
  });
});

describe("the separator", () => {
  test.each([
    ["decimal commas", "a;b\n1,5;2,5\n3,5;4\n", ";"],
    ["commas in a file of tabs", "a, x\tb\nc, d\te\n", "\t"],
    ["semicolons in quotes", '"a;b;c",d\n"1;2;3",x\n', ","],
    ["lists in one of its columns", "id,tags\n1,a;b;c\n2,d;e;f\n", ","],
  ])("is not misled by %s", async (_, text, separator) => {
    expect(await fileCells(text)).toMatchObject({ layout: { separator }, warnings: [] });
  });

  test.each(["tags\na;b\nc;d\n", "full name\nJo Smith\nAl Jones\n", "note\na|b\nc\nd\n"])(
    "leaves one column whole in %j",
    async (text) => {
      const [name, ...values] = text.trimEnd().split("\n");
      expect(await fileCells(text)).toMatchObject({ headers: [name], rows: values.map((value) => [value]) });
    },
  );

  test("that is ambiguous must be chosen", async () => {
    const text = "a,b;c\nx,y;z\n";
    const error = await failure(fileCells(text));
    expect(error).toMatchObject({ code: "AMBIGUOUS_DATA", message: expect.stringContaining("separator option") });
    expect((await fileCells(text, { separator: ";" })).rows).toEqual([["x,y", "z"]]);
  });

  test("is found when rows are longer than the first sample", async () => {
    const row = (cell) => Array.from({ length: 20_000 }, (_, index) => cell(index)).join(";");
    const { headers, rows } = await fileCells(`${row((index) => `c${index}`)}\n${lines(2, () => row(() => "1,5"))}`);
    expect([headers.length, rows.length, rows[1].at(-1)]).toEqual([20_000, 2, "1,5"]);
  });
});

test("one column's decimal commas settle another's", async () => {
  expect((await typedFile("a;b\n1,5;1,234\n2,25;2,500\n")).csv).toBe("a,b\n1.5,1.234\n2.25,2.5\n");
});

test("spaces that are not padding are kept, and the trim option decides", async () => {
  const text = "a,b\nx, y\nz,w\n";
  expect((await fileCells(text)).rows[0]).toEqual(["x", " y"]);
  expect((await fileCells(text, { trim: true })).rows[0]).toEqual(["x", "y"]);
  expect((await fileCells("a, b\nx, y\n", { trim: false })).headers).toEqual(["a", " b"]);
});

test("a row of units is pointed out, and can be left out", async () => {
  const text = table(",", "\n", [HEADERS, ["", "m", ""], ...ROWS]);
  expect(messages(await fileCells(text))).toMatch(/line 2: .*skipAfterHeader option/);
  expect(await fileCells(text, { skipAfterHeader: 1 })).toMatchObject({ rows: ROWS, warnings: [] });
});

test("a row of totals is pointed out, and can be left out", async () => {
  const text = `${table()}Total,26.5,\r\n,,\n\n`;
  expect(messages(await fileCells(text))).toContain("skipFooter option");
  expect(await fileCells(text, { skipFooter: 1 })).toMatchObject({ rows: ROWS, warnings: [] });
  expect((await fileCells(`n\n${lines(100_000, String)}end\nof it`, { skipFooter: 2 })).rows).toHaveLength(100_000);
});

test("options allow short rows, empty rows, plain quotes and an unnamed last column", async () => {
  expect((await failure(fileCells("a,b\n1,2\n3\n"))).line).toBe(3);
  expect((await typedFile("a,b\n1,2\n3\n", { padShortRows: true })).csv).toBe("a,b\n1,2\n3,\n");
  expect((await fileCells("a,b\n1,2\n,\n", { keepEmptyRows: true })).rows).toHaveLength(2);
  expect((await fileCells('a\tb\n"Al" Y\t1\n', { quote: "" })).rows).toEqual([['"Al" Y', "1"]]);
  expect((await fileCells("a,b,\n1,2,\n", { trailingSeparator: false })).headers).toHaveLength(3);
});

test.each(["", "\n \n", "\ufeff"])("the empty file %j is an error", async (text) => {
  for (const name of ["t.csv", "t.json", "t.jsonl"]) {
    expect((await failure(fileCells(text, {}, name))).message).toContain("is empty");
  }
});
