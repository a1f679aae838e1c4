// Draws calls at random. There are few names and values, so that repeats, misses and overruns are all common.
import fc from "fast-check";
import { Row } from "../../src/index.js";

const { array, boolean, constant, constantFrom, integer, oneof, record, tuple } = fc;

const name = constantFrom("a", "b", "c", "d", "", "__proto__");
const header = oneof({ arbitrary: name, weight: 6 }, { arbitrary: constant(null), weight: 1 });
const position = integer({ min: -5, max: 5 });
const key = oneof(header, position);
const offset = integer({ min: -2, max: 4 });
const text = constantFrom("a", "x", "", " y ", "1", 'say "hi"', "p,q", "p;q", "it's", "two\nlines", "cr\r\nlf", "東京");
const scalar = oneof(text, constantFrom(null, 0, 7, -2.5, true, false));
const nested = constantFrom([1, [2, 3], 4], { a: { b: 5 } });
const field = oneof({ arbitrary: scalar, weight: 30 }, { arbitrary: nested, weight: 1 });
const few = (item, minLength = 0, maxLength = 5) => array(item, { minLength, maxLength });
const orOpen = (end) => fc.option(end, { freq: 8 });
const rangeOf = (end) => record({ $range: tuple(end, end, boolean()) }, { noNullPrototype: true });
const positions = rangeOf(orOpen(position));
const specifier = oneof(key, tuple(key, offset), positions, rangeOf(header));
const optional = (options) => record(options, { requiredKeys: [], noNullPrototype: true });
const dialect = { separator: constantFrom(",", ";", "\t"), quote: constantFrom('"', "'") };
const writing = { ...dialect, lineEnd: constantFrom("\n", "\r\n"), forceQuotes: boolean() };
const none = constant([]);
const withOffset = (...args) => oneof(tuple(...args), tuple(...args, offset));
const path = few(oneof(name, position), 0, 2);
const digging = tuple(key, path).map(([first, rest]) => [first, ...rest]);

const csvToParse = tuple(
  few(few(fc.option(text)), 0, 6),
  optional({ ...dialect, skipBlankLines: boolean() }),
  boolean(),
)
  .filter(([lines]) => lines.length === 0 || lines[0].some((cell) => cell !== null))
  .chain(([lines, options, endsLine]) =>
    constantFrom("\n", "\r\n").map((lineEnd) => {
      const { separator = ",", quote = '"' } = options;
      const cell = (value) =>
        value === null || /^[\w 東京]+$/.test(value) ? value : quote + value.replaceAll(quote, quote + quote) + quote;
      // Ruby takes the first line break for the line end of the whole text, even one within quotes.
      const [names = [], ...rows] = lines;
      const all = lines.length === 0 ? [] : [names.map((value) => value?.replace(/\s/g, " ") ?? null), ...rows];
      const body = all.map((line) => line.map(cell).join(separator)).join(lineEnd);
      return [body + (endsLine && body !== "" ? lineEnd : ""), options];
    }),
  );

/** The arguments of each method. `row` and `table` draw from what earlier calls made. */
function methods(row, table) {
  const rowOrFields = oneof(row, few(field));
  return {
    make: {
      newRow: tuple(few(header), few(field), constantFrom(false, false, false, true)),
      newTable: tuple(few(row), optional({ headers: few(header) })),
      parse: csvToParse,
    },
    row: {
      get: withOffset(oneof(key, positions)),
      set: withOffset(key, field),
      fetch: oneof(tuple(header), tuple(header, field)),
      fetchWith: tuple(header),
      fields: few(specifier, 0, 3),
      headers: none,
      length: none,
      isEmpty: none,
      isHeaderRow: none,
      isFieldRow: none,
      has: tuple(header),
      hasField: tuple(field),
      indexOf: withOffset(header),
      push: few(oneof(tuple(header, field), field, constant({ b: 1, e: null })), 0, 2),
      delete: withOffset(key),
      deleteIf: tuple(oneof(header, scalar)),
      iterate: none,
      dig: digging,
      equals: tuple(oneof(row, few(tuple(header, field), 0, 1))),
      clone: none,
      toObject: oneof(none, tuple(few(name))),
      toCsv: tuple(optional(writing)),
    },
    table: {
      mode: none,
      byRow: none,
      byCol: none,
      byColOrRow: none,
      setMode: tuple(constantFrom("row", "col", "colOrRow")),
      get: tuple(oneof(key, positions)),
      set: oneof(tuple(position, rowOrFields), tuple(key, oneof(scalar, few(field)))),
      valuesAt: oneof(few(oneof(position, positions), 0, 3), few(specifier, 0, 3)),
      dig: digging,
      push: few(rowOrFields, 0, 3),
      delete: few(key, 0, 2),
      deleteIf: tuple(oneof(header, scalar)),
      iterate: none,
      headers: none,
      length: none,
      isEmpty: none,
      equals: tuple(oneof(table, few(row, 0, 2))),
      toArray: none,
      toCsv: tuple(optional({ ...writing, writeHeaders: boolean() })),
    },
  };
}

// Which objects exist is known only as a script runs, so a call is drawn with numbers that `bind` turns into them.
const METHODS = methods(record({ $anyRow: fc.nat(999) }), record({ $anyTable: fc.nat(999) }));

export const METHOD_NAMES = Object.entries(METHODS).flatMap(([kind, list]) =>
  Object.keys(list).map((method) => `${kind}.${method}`),
);

const callOf = (kind, names = Object.keys(METHODS[kind])) =>
  oneof(
    ...names.map((method) =>
      record({ kind: constant(kind), method: constant(method), pick: fc.nat(999), args: METHODS[kind][method] }),
    ),
  );

const anyCall = oneof(
  { arbitrary: callOf("make"), weight: 1 },
  { arbitrary: callOf("row"), weight: 8 },
  { arbitrary: callOf("table"), weight: 8 },
  { arbitrary: callOf("table", ["setMode", "set", "delete"]), weight: 3 },
);

export const script = tuple(
  few(callOf("make", ["newRow"]), 1, 3),
  callOf("make", ["newTable", "parse"]),
  few(anyCall, 30, 30),
).map((parts) => parts.flat());

/** A drawn call, aimed at some of `objects`. */
export function bind({ kind, method, pick, args }, objects) {
  const choose = (number, isRow) => {
    const indexes = [...objects.keys()].filter((index) => objects[index] instanceof Row === isRow);
    return indexes[number % indexes.length];
  };
  const resolve = (value) => {
    if (Array.isArray(value)) return value.map(resolve);
    if (value?.$anyRow !== undefined) return { $object: choose(value.$anyRow, true) };
    return value?.$anyTable === undefined ? value : { $object: choose(value.$anyTable, false) };
  };
  const on = kind === "make" ? undefined : choose(pick, kind === "row");
  return { kind, on, method, args: resolve(args) };
}
