import { parquetWriteBuffer } from "hyparquet-writer";
import { expect, test } from "vitest";
import { fromFile } from "../../src/index.js";
import { cells, failure, openDescriptors, streamOf, typed, typedFile } from "./support.js";

const timestamp = (unit, isAdjustedToUTC) => ({
  type: "INT64",
  logical_type: { type: "TIMESTAMP", unit, isAdjustedToUTC },
});
const decimal = (type, precision) => ({ type, converted_type: "DECIMAL", scale: 2, precision });

/** Each column's element in the schema, two values, and the two cells expected. */
const COLUMNS = {
  int: [{ type: "INT32" }, [-1, 0], "-1", "0"],
  long: [{ type: "INT64" }, [5n, 2n ** 40n], "5", "1099511627776"],
  big: [{ type: "INT64" }, [2n ** 53n, 2n ** 53n + 1n], "9007199254740992", "9007199254740993"],
  double: [{ type: "DOUBLE" }, [0.1, 2.5], "0.1", "2.5"],
  flag: [{ type: "BOOLEAN" }, [true, false], "true", "false"],
  text: [{ type: "BYTE_ARRAY", converted_type: "UTF8" }, ["Köln", "東京"], "Köln", "東京"],
  price: [decimal("INT32", 9), [-115n, 3n], "-1.15", "0.03"],
  sum: [decimal("BYTE_ARRAY", 30), [-115n, 12345678901234567n], "-1.15", "123456789012345.67"],
  day: [{ type: "INT32", converted_type: "DATE" }, [-1, 18690], "1969-12-31", "2021-03-04"],
  at: [timestamp("NANOS", true), [1614834367_125_000_000n, 0n], "2021-03-04T05:06:07.125Z", "1970-01-01T00:00:00Z"],
  local: [timestamp("MICROS", false), [1614834367_000_000n, 0n], "2021-03-04T05:06:07", "1970-01-01T00:00:00"],
  json: [{ type: "BYTE_ARRAY", converted_type: "JSON" }, [{ a: 1 }, [2]], '{"a":1}', "[2]"],
};
const entries = [["n", [{ type: "INT32" }]], ...Object.entries(COLUMNS)];

const write = (options) =>
  new Uint8Array(
    parquetWriteBuffer({
      schema: [
        { name: "root", num_children: entries.length },
        ...entries.map(([name, [element]]) => ({ name, repetition_type: "OPTIONAL", ...element })),
      ],
      columnData: entries.map(([name, [, values]]) => ({
        name,
        data: values ? [values[0], null, values[1]] : [0, 1, 2],
      })),
      ...options,
    }),
  );
const row = (n, at) => Object.fromEntries(entries.map(([name, spec]) => [name, name === "n" ? n : spec[at]]));

test.each([
  ["one row group", () => typedFile(write())],
  ["a row group for each row", () => typedFile(write({ rowGroupSize: 1, codec: "UNCOMPRESSED" }))],
  ["a stream", () => typed(fromFile(streamOf(write())))],
])("%s gives what the same text would", async (_, read) => {
  const [found, expected] = [await read(), await typed([row(0, 2), row(1, -1), row(2, 3)])];
  expect(found.csv).toBe(expected.csv);
  expect(found.types).toEqual(expected.types);
});

test("a nested column is its JSON text, and the next column is still found", async () => {
  const optional = (name, more) => ({ name, repetition_type: "OPTIONAL", ...more });
  const leaves = ["x", "y", "after"].map((name) => optional(name, { type: "INT64" }));
  const schema = [{ name: "root", num_children: 2 }, optional("point", { num_children: 2 }), ...leaves];
  const columnData = [
    { name: "point", data: [{ x: 1n, y: 2n }, null] },
    { name: "after", data: [3n, 4n] },
  ];
  const { csv } = await typedFile(new Uint8Array(parquetWriteBuffer({ schema, columnData })));
  expect(csv).toBe('point,after\n"{""x"":1,""y"":2}",3\n,4\n');
});

test("a row group too large to hold gives the same rows", async () => {
  const note = (n) => (n % 5 === 0 ? null : `${n}${"x".repeat(2 ** 20)}`);
  const numbers = Array.from({ length: 90 }, (_, n) => n);
  const columnData = [
    { name: "n", data: Float64Array.from(numbers) },
    { name: "note", data: numbers.map(note), type: "STRING", encoding: "PLAIN" },
  ];
  const { rows } = await cells(
    new Uint8Array(parquetWriteBuffer({ columnData, codec: "UNCOMPRESSED", statistics: false })),
  );
  expect(rows.map(([n, text]) => text === note(n) && n)).toEqual(numbers);
});

test("a file with no rows keeps its names", async () => {
  const bytes = parquetWriteBuffer({ columnData: [{ name: "a", data: [], type: "DOUBLE" }] });
  expect((await typedFile(new Uint8Array(bytes))).csv).toBe("a\n");
});

test("a file that is cut short is an error, and its temporary copy is closed", async () => {
  await typedFile(write());
  const before = openDescriptors();
  const error = await failure(typed(fromFile(streamOf(write().subarray(0, -20)))));
  expect(error).toMatchObject({ code: "INVALID_DATA", message: expect.stringMatching(/Parquet.*cut short/) });
  expect(openDescriptors()).toBe(before);
});
