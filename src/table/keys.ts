import { quote, RowfeedError } from "../base/errors.js";

/** A field's name, or null for a field without one. */
export type Header = string | null;

/** A header, or a position. Positions start at 0, and a negative one counts from the end. */
export type Key = Header | number;

export function wrongArgument(expected: string, value: unknown): RowfeedError {
  return new RowfeedError("INVALID_OPTION", `Expected ${expected}, but got ${quote(value)}.`);
}

export function toHeader(value: unknown): Header {
  if (typeof value === "string" || value === null) return value;
  throw wrongArgument("a header (a string or null)", value);
}

export function toPosition(value: unknown): number {
  if (typeof value === "number" && Number.isSafeInteger(value)) return value;
  throw wrongArgument("a position (a whole number)", value);
}

export const toKey = (value: unknown): Key => (typeof value === "number" ? toPosition(value) : toHeader(value));

/** A position as an index into `length` items. It may lie outside them, on either side. */
export const fromStart = (position: number, length: number): number =>
  toPosition(position) < 0 ? position + length : position;

export const itemAt = <Item>(items: readonly Item[], position: number): Item | null =>
  items.at(toPosition(position)) ?? null;

export function beforeStart(position: number, length: number): RowfeedError {
  return new RowfeedError("INVALID_OPTION", `Position ${position} lies before the first of ${length} items.`);
}
