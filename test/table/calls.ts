// Calls on Rows and Tables written as data, so that rowfeed and Ruby (reference.rb) can both run them.
// A call is { on, method, args }, where `on` and { $object } index the Rows and Tables that earlier calls returned.
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Row, RowfeedError, range, Table } from "../../src/index.js";
import { lacks } from "../support/optional.js";

export const lacksRuby = () => lacks("Ruby", spawnSync("ruby", ["-rcsv", "-e", ""]).status === 0);

/** For each script, the outcome of each call. */
export function runInRuby(scripts) {
  const program = fileURLToPath(new URL("reference.rb", import.meta.url));
  const output = execFileSync("ruby", [program], { input: JSON.stringify(scripts), maxBuffer: 2 ** 29 });
  return output
    .toString()
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

function decode(value, objects) {
  if (Array.isArray(value)) return value.map((item) => decode(item, objects));
  if (value?.$object !== undefined) return objects[value.$object];
  if (value?.$range !== undefined) return range(value.$range[0], value.$range[1], { exclusive: value.$range[2] });
  return structuredClone(value);
}

function encode(value) {
  if (value instanceof Row) return { pairs: encode([...value]), isHeaderRow: value.isHeaderRow };
  if (value instanceof Table) return { rows: encode([...value.byRow()]), headers: value.headers, mode: value.mode };
  return Array.isArray(value) ? value.map(encode) : value;
}

const flattened = (item) => [...item].flat(Number.POSITIVE_INFINITY);

const SPECIAL = {
  newRow: (_, args) => new Row(...args),
  newTable: (_, args) => new Table(...args),
  parse: (_, args) => Table.parse(...args),
  iterate: (target) => [...target],
  fetchWith: (row, [header]) => row.fetch(header, (absent) => [absent]),
  deleteIf: (target, [value]) => target.deleteIf((item) => flattened(item).includes(value)),
};

function perform(target, method, args) {
  if (method in SPECIAL) return SPECIAL[method](target, args);
  return typeof target[method] === "function" ? target[method](...args) : target[method];
}

/** Runs one call, and adds a new Row or Table that it returns to `objects`. */
export function runCall({ on, method, args }, objects) {
  try {
    const result = perform(objects[on], method, decode(args, objects));
    if ((result instanceof Row || result instanceof Table) && !objects.includes(result)) objects.push(result);
    return { result: encode(result), objects: encode(objects) };
  } catch (error) {
    if (!(error instanceof RowfeedError)) throw error;
    return { failed: true, objects: encode(objects) };
  }
}
