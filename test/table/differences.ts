// The deliberate differences from Ruby, as docs/table.md lists them. The differential test allows no others.

const isPosition = (key) => typeof key === "number";
const rowsOf = (table) => [...table.byRow()];
const selectsRow = (table, key) => table.mode === "row" || (table.mode === "colOrRow" && isPosition(key));
const outside = (position, length) => position >= length || position < -length;
const repeats = (headers) => new Set(headers).size < headers.length;
const holdsObjects = (row) => row.fields().some((field) => typeof field === "object" && field !== null);
const hasOuterSpace = (field) => typeof field === "string" && /^ | $/.test(field);
const badOffset = (row, offset = 0) => Math.abs(offset) > row.length;
const hasBadOffset = (row, specifiers) => specifiers.some((item) => Array.isArray(item) && badOffset(row, item[1]));
const isOpenRange = (item) => item?.$range?.includes(null);

function mayLackPosition(table, keys) {
  const columns = keys.filter((key) => !selectsRow(table, key));
  const rows = rowsOf(table);
  const timesHeld = (row) => rows.filter((other) => other === row).length;
  const shortest = Math.min(...rows.map((row) => row.length - timesHeld(row) * columns.length + 1));
  return columns.some((key) => isPosition(key) && outside(key, shortest));
}

/** What each table started with. Ruby edits that list apart from the rows', and shows it once they are gone. */
const firstHeaders = new WeakMap();

export function noteNewTable({ method, args }, objects) {
  const made = objects.at(-1);
  if (firstHeaders.has(made)) return;
  const given = method === "newTable" ? args[1].headers : undefined;
  firstHeaders.set(made, given ?? made.headers);
}

/** Calls that are left out of the scripts. Each has a test of its own in differences.test.ts. */
const AVOIDED = {
  "an offset outside the row": {
    "row.get": (row, [, offset]) => badOffset(row, offset),
    "row.set": (row, [, , offset]) => badOffset(row, offset),
    "row.delete": (row, [, offset]) => badOffset(row, offset),
    "row.indexOf": (row, [, offset]) => badOffset(row, offset),
    "row.fields": hasBadOffset,
    "table.valuesAt": (table, specifiers) => rowsOf(table).some((row) => hasBadOffset(row, specifiers)),
  },
  "null as a specifier": {
    "row.fields": (_, specifiers) => specifiers.includes(null),
    "table.valuesAt": (_, specifiers) => specifiers.includes(null),
  },
  "an array or object in toCsv": {
    "row.toCsv": holdsObjects,
    "table.toCsv": (table) => rowsOf(table).some(holdsObjects),
  },
  "outer spaces in toCsv": {
    "row.toCsv": (row) => row.fields().some(hasOuterSpace),
    "table.toCsv": (table) => [...table.headers, ...rowsOf(table).flatMap((row) => row.fields())].some(hasOuterSpace),
  },
  "a row set past the end, or to something that is no row": {
    "table.set": (table, [key, value]) =>
      selectsRow(table, key) && (key > table.length || typeof value !== "object" || value === null),
  },
  "a call that fails part of the way": {
    "table.set": (table, [key]) => !selectsRow(table, key) && rowsOf(table).some((row) => key < -row.length),
    "table.delete": (table, keys) => table.mode === "row" && keys.length > 1 && !keys.every(isPosition),
  },
  "deleting a position that a row lacks": { "table.delete": mayLackPosition },
  "repeated headers in col mode": {
    "table.iterate": (table) => table.mode === "col" && repeats(table.headers),
    "table.deleteIf": (table) => table.mode === "col" && repeats(table.headers),
  },
  "an open range in colOrRow mode": {
    "table.valuesAt": (table, specifiers) => table.mode === "colOrRow" && specifiers.some(isOpenRange),
  },
  "the headers of a table without rows": {
    "table.delete": (table, keys) => keys.some((key) => firstHeaders.get(table).filter((h) => h === key).length > 1),
    "table.byRow": (table) => table.isEmpty,
    "table.byCol": (table) => table.isEmpty,
    "table.byColOrRow": (table) => table.isEmpty,
  },
};

export function isAvoided({ kind, on, method, args }, objects) {
  const name = `${kind}.${method}`;
  // No difference, but a Row as a column's value may come to hold itself, which JSON cannot carry.
  if (name === "table.set" && !selectsRow(objects[on], args[0]) && args[1]?.$object !== undefined) return true;
  return Object.values(AVOIDED).some((tests) => tests[name]?.(objects[on], args));
}

/** Ruby's results that rowfeed spells differently. */
export const RESPELLED = {
  "row.indexOf": (index, row) => (index === null ? -1 : index < 0 ? index + row.pairs.length : index),
  "row.delete": (pair) => (pair?.length === 0 ? null : pair),
};
