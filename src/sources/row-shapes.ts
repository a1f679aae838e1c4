import { type Place, quote, RowfeedError } from "../base/errors.js";
import { ROW_VIEW, type RowView, type Viewable } from "./row-view.js";

/** A row's values, with their names if it has its own. */
export interface Shape {
  readonly headers?: RowView["headers"];
  readonly fields: ArrayLike<unknown>;
}

/** Any kind of row in one form, or undefined for a header row. */
export function shapeOf(row: unknown, place: () => Place): Shape | undefined {
  if (Array.isArray(row)) return { fields: row };
  if (typeof row === "object" && row !== null && !Buffer.isBuffer(row) && !(row instanceof Promise)) {
    if (ROW_VIEW in row) return (row as Viewable)[ROW_VIEW]();
    if (ArrayBuffer.isView(row)) return { fields: row as Float64Array };
    if (row instanceof Map) return { headers: Array.from(row.keys(), String), fields: [...row.values()] };
    return { headers: Object.keys(row), fields: Object.values(row) };
  }
  const isBytes = Buffer.isBuffer(row) || typeof row === "string";
  const remedy = isBytes ? "Pass a stream of bytes or text to fromFile." : "Await it, or leave it out.";
  const given = Buffer.isBuffer(row) ? "a Buffer" : row instanceof Promise ? "a Promise" : quote(row);
  throw new RowfeedError(
    "INVALID_DATA",
    `A row must be an object, an array or a Row, but is ${given}. ${remedy}`,
    place(),
  );
}

export function sameNames(a: RowView["headers"], b: RowView["headers"]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
