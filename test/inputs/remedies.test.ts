// Each message is provoked, and then its remedy is followed: the result must be right, and nothing left to say.
import { expect, test } from "vitest";
import { lines, typed } from "../files/support.js";
import { times } from "../support/tables.js";
import { text } from "./support.js";

const said = (reading) =>
  reading.then(
    ({ warnings }) => warnings.map(({ message }) => message).join("\n"),
    ({ message }) => message,
  );

async function follow(read, remedy, expected) {
  const message = await said(read({}));
  for (const option of Object.keys(remedy)) expect(message).toContain(`the ${option} option`);
  const { csv, warnings } = await read(remedy);
  expect(warnings).toEqual([]);
  expect(csv.slice(-expected.length)).toBe(expected);
}

const NUMBERS = lines(9000, (row) => `${row % 9},a`);

test.each([
  ["[[1,2]]\n[[3,4]]", { format: "jsonl" }, `"[3,4]"\n`],
  ['{"data":[{"x":1}]}', { format: "jsonl" }, 'data\n"[{""x"":1}]"\n'],
  ['// note\n{"x":1}\n', { skipLines: 1 }, "x\n1\n", { format: "jsonl" }],
  ['["a","b"]\n["c","d"]\n', { header: false }, "a,b\nc,d\n"],
  [Buffer.from("x,y\n1,K\xf6ln\n", "latin1"), { encoding: "windows-1252" }, "1,Köln\n"],
  [Buffer.from("x,y\n1,\xcc\xee\xf1\xea\xe2\xe0\n", "latin1"), { encoding: "windows-1251" }, "1,Москва\n"],
  [`x\n${"\x02".repeat(9)}\n`, { encoding: "utf-8" }, "\x02\n"],
  ['x,y\n1,"a\\"b"\n', { escape: "\\" }, '1,"a""b"\n'],
  ['"x,y\n1,a\n', { quote: "" }, "1,a\n"],
  ['x,y\n1,a\n2,"b\n', { quote: "" }, '2,"""b"\n'],
  ["x,y\na,1\nb,2\nTotal,3\n", { skipFooter: 1 }, "a,1\nb,2\n"],
  ["x,y\n1,a\n2,b\nthe end\n", { skipFooter: 1 }, "2,b\n"],
  ["x,y\n1,a\n2,b\n3\n", { padShortRows: true }, "3,\n"],
  ["x,y\n1,a\n2,b\n3,c,,\n", { trailingSeparator: true }, "3,c\n"],
  ["x,y\n1,a\n,\n", { keepEmptyRows: true }, '"",\n'],
  ["Sales by month\nx,y,z\n1,2,3\n", { skipLines: 1 }, "x,y,z\n1,2,3\n"],
  ["1,2\n3,4\n", { header: true }, "1,2\n3,4\n"],
  ["x,y\nkg,cm\n1,2\n3,4\n", { skipAfterHeader: 1 }, "x,y\n1,2\n3,4\n"],
  ['"x"\t"y"\n"a"\t1\t2\n"b"\t3\t4\n', { headers: ["n", "x", "y"] }, "n,x,y\na,1,2\nb,3,4\n", { header: true }],
  ["x y\n1 2\n3 4\n", { separator: "," }, "x y\n1 2\n3 4\n"],
  ["a,b;c\nd,e;f\n", { separator: ";" }, '"d,e",f\n'],
  ["x,y\na,1\n a,2\n", { trim: true }, "a,1\na,2\n"],
  ["x;y\n1,250;a\n", { decimal: "," }, "1.25,a\n"],
  ["x,y\n03/04/2021,a\n", { dateOrder: "mdy" }, "2021-03-04,a\n"],
  ["x,y\nNone,1\n", { columns: { x: "category" } }, "None,1\n", { header: true }],
  ["x,y\n$5,a\n", { columns: { x: "category" } }, "$5,a\n"],
  ["x,y\n1/2/21,a\n3/4/21,a\n", { columns: { x: "date" }, dateOrder: "dmy" }, "2021-04-03,a\n"],
  ["x,y\nNA,1\nb,2\n", { missing: ["NA"] }, ",1\nb,2\n"],
  [`x,y\n${lines(9, (row) => `${row},a`)}-,a\n`, { missing: ["-"] }, ",a\n"],
  [`x,y\n${NUMBERS}K9,a\n`, { missing: ["K9"] }, "8,a\n,a\n"],
  [`x,y\n${NUMBERS}K9,a\n`, { columns: { x: "category" } }, "K9,a\n"],
  [`x,y\n${lines(9000, () => "NA,1")}b,1\n`, { missing: ["NA"] }, ",1\nb,1\n"],
  ["x,y\n1,a\nK9,a\n", { missing: ["K9"] }, ",a\n", { columns: { x: "number" } }],
  ["x,y\nS,1\nXL,2\n", { missing: ["XL"] }, ",2\n", { columns: { x: { ordered: ["S"] } } }],
])("a file's remedy works: %#", (contents, remedy, expected, given?) =>
  follow((options) => typed(text(contents, { ...given, ...options })), remedy, expected),
);

test.each([
  [[{ x: () => 1, y: 1 }], { columns: { x: "ignore" } }, "y\n1\n"],
  [[{}, {}], { headers: ["x"] }, 'x\n""\n""\n'],
  [[[1]], { headers: ["x"] }, "x\n1\n", { schema: { columns: [{ name: "x", type: "number" }] }, headers: ["x", "z"] }],
  [
    times(2, (row) => ({ x: 2 ** 24 + row, y: 1 })),
    { columns: { x: "category" } },
    "1 2:1\n",
    { format: "libsvm", target: "y" },
  ],
  [[{ x: 1e39, y: 1 }], { missing: ["1e39"] }, "1\n", { format: "libsvm", target: "y" }],
  [[{ x: 1, y: 2 }], { target: "y" }, "2 1:1\n", { format: "libsvm" }],
])("a remedy for rows works: %#", (rows, remedy, expected, given?) =>
  follow((options) => typed(rows, { ...given, ...options }), remedy, expected),
);
