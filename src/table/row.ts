import type { InspectOptionsStylized } from "node:util";
import { checkOptions } from "../base/check-options.js";
import { quote, RowfeedError } from "../base/errors.js";
import { didYouMean } from "../base/suggest.js";
import { ROW_VIEW, type RowView } from "../sources/row-view.js";
import { CSV_RULES, type CsvOptions, writeCsv } from "./csv.js";
import { HeaderList } from "./header-list.js";
import { INSPECT, type Inspect, inspectRow } from "./inspect.js";
import { beforeStart, fromStart, type Header, itemAt, type Key, toHeader, toPosition, wrongArgument } from "./keys.js";
import { paddedSlice, Range, slice } from "./range.js";
import { dig, isPlainObject, sameValue } from "./values.js";

export type Pair = [header: Header, field: unknown];

/** What `fields` can select by. The number after a key is the position at which the search starts. */
export type Specifier = Key | Range | readonly [key: Key, offset: number];

/** Fields in order, each under a header. Headers may repeat; whatever is absent is null. */
export class Row implements Iterable<Pair> {
  // Tables hold millions of rows, so a row has these three slots and no more: a #private method would add one.
  #headers: HeaderList;
  #fields: unknown[];
  readonly #isHeaderRow: boolean;

  /** Copies both arrays, and pads the shorter one with null. */
  constructor(headers: readonly Header[], fields: readonly unknown[], isHeaderRow = false) {
    if (!Array.isArray(fields)) throw wrongArgument("an array of fields", fields);
    this.#headers = HeaderList.of(headers, fields.length);
    this.#fields = padded(fields, this.#headers.names.length);
    this.#isHeaderRow = Boolean(isHeaderRow);
  }

  /** Frozen, since rows share it. */
  get headers(): readonly Header[] {
    return this.#headers.names;
  }

  get length(): number {
    return this.#fields.length;
  }

  get isEmpty(): boolean {
    return this.length === 0;
  }

  get isHeaderRow(): boolean {
    return this.#isHeaderRow;
  }

  get isFieldRow(): boolean {
    return !this.#isHeaderRow;
  }

  /** The field at a position or under a header, or null. The first `offset` fields are passed over. */
  get(key: Range, offset?: number): unknown[] | null;
  get(key: Key | Range, offset?: number): unknown;
  get(key: Key | Range, offset = 0): unknown {
    if (typeof key !== "number" && !(key instanceof Range)) {
      const index = this.indexOf(key, offset);
      return index < 0 ? null : this.#fields[index];
    }
    const fields = offset === 0 ? this.#fields : this.#fields.slice(toPosition(offset));
    return key instanceof Range ? slice(fields, key) : itemAt(fields, key);
  }

  /** Sets a field. A position past the end pads the row, and a header not found from `offset` on is appended. */
  set(key: Key, value: unknown, offset = 0): this {
    const index = typeof key === "number" ? fromStart(key, this.length) : this.indexOf(key, offset);
    if (index < 0) {
      if (typeof key === "number") throw beforeStart(key, this.length);
      return this.push([key, value]);
    }
    if (index >= this.length) {
      this.#headers = HeaderList.of(this.headers, index + 1);
      this.#fields = padded(this.#fields, index + 1);
    }
    this.#fields[index] = value ?? null;
    return this;
  }

  /** The field under `header`. Without that header: the fallback, or what it returns if a function, or else an error. */
  fetch(header: Header, fallback?: (header: Header) => unknown): unknown;
  fetch(header: Header, fallback: unknown): unknown;
  fetch(header: Header, ...fallback: unknown[]): unknown {
    const index = this.indexOf(header);
    if (index >= 0) return this.#fields[index];
    if (fallback.length > 0) return typeof fallback[0] === "function" ? fallback[0](header) : fallback[0];
    const hint = didYouMean(
      header ?? "",
      this.headers.filter((name) => name !== null),
    );
    throw new RowfeedError("MISSING_COLUMN", `The row has no header ${quote(header)}.${hint}`);
  }

  /** The fields that `specifiers` select, in their order; all fields if there are none. */
  fields(...specifiers: Specifier[]): unknown[] {
    if (specifiers.length === 0) return this.#fields.slice();
    return specifiers.flatMap((specifier) => {
      if (specifier instanceof Range) return paddedSlice(this.#fields, byPosition(specifier, this));
      return [typeof specifier === "object" && specifier !== null ? getPair(this, specifier) : this.get(specifier)];
    });
  }

  has(header: Header): boolean {
    return this.indexOf(header) >= 0;
  }

  hasField(value: unknown): boolean {
    return this.#fields.some((field) => sameValue(field, value ?? null));
  }

  /** The first position of `header` from `offset` on, or -1. */
  indexOf(header: Header, offset = 0): number {
    return this.#headers.indexOf(toHeader(header), Math.max(0, fromStart(offset, this.length)));
  }

  /** Appends `[header, field]` pairs, the entries of objects and Maps, and any other value under a null header. */
  push(...items: unknown[]): this {
    for (const [header, field] of items.flatMap(toPairs)) {
      this.#headers = this.#headers.with(header);
      // Array.push would reserve room for half as many fields again, and 16 more, in every row of a table.
      this.#fields = this.#fields.concat([field ?? null]);
    }
    return this;
  }

  /** Removes a field and returns its pair, or null if there is none. `offset` applies to a header. */
  delete(key: Key, offset = 0): Pair | null {
    const index = typeof key === "number" ? fromStart(key, this.length) : this.indexOf(key, offset);
    if (index < 0 || index >= this.length) return null;
    const pair: Pair = [this.headers[index], this.#fields.splice(index, 1)[0]];
    this.#headers = this.#headers.without(index);
    return pair;
  }

  /** Removes the pairs that pass `test`. If `test` throws, the row stays as it was. */
  deleteIf(test: (pair: Pair) => unknown): this {
    const kept = [...this].filter(([header, field]) => !test([header, field]));
    if (kept.length === this.length) return this;
    this.#headers = HeaderList.of(kept.map(([header]) => header));
    this.#fields = kept.map(([, field]) => field);
    return this;
  }

  *[Symbol.iterator](): IterableIterator<Pair> {
    for (let index = 0; index < this.length; index++) yield [this.headers[index], this.#fields[index]];
  }

  /** Gets a field, then follows `path` into it through arrays, objects, Maps, Rows and Tables. */
  dig(key: Key | Range, ...path: unknown[]): unknown {
    return dig(this.get(key), path);
  }

  /** Whether `other`, a Row or an array of pairs, has the same headers and fields in the same order. */
  equals(other: unknown): boolean {
    if (!(other instanceof Row)) return sameValue([...this], other);
    return sameValue(this.headers, other.headers) && sameValue(this.#fields, other.#fields);
  }

  /** A copy that can be edited apart. Objects within fields are shared. */
  clone(): Row {
    return new Row(this.headers, this.#fields, this.#isHeaderRow);
  }

  /** The fields under `keys`, or under every header but null. Of a repeated header, the first field counts. */
  toObject(keys?: readonly string[] | null): Record<string, unknown> {
    if (keys !== undefined && keys !== null && !Array.isArray(keys)) throw wrongArgument("an array of headers", keys);
    const names: readonly string[] = keys ?? this.headers.filter((name) => name !== null);
    return Object.fromEntries(names.map((name) => [name, this.get(name)]));
  }

  /** What `JSON.stringify` writes: the same as `toObject()`. */
  toJSON(): Record<string, unknown> {
    return this.toObject();
  }

  /** The fields as one line of CSV, with its line end. Null is an empty cell, and the empty string is `""`. */
  toCsv(options: CsvOptions = {}): string {
    checkOptions("toCsv", options, CSV_RULES);
    return writeCsv([this.#fields], options);
  }

  /** @internal */
  [ROW_VIEW](): RowView | undefined {
    return this.#isHeaderRow ? undefined : { headers: this.headers, fields: this.#fields };
  }

  /** @internal */
  [INSPECT](depth: number, options: InspectOptionsStylized, inspect: Inspect): string {
    return inspectRow(this, depth, options, inspect);
  }
}

/** A copy of exactly `length` slots, with null for whatever is absent. */
function padded(fields: readonly unknown[], length: number): unknown[] {
  // Unlike a loop that fills a new array, concat keeps a row of doubles unboxed.
  const copy = length > fields.length ? fields.concat(new Array(length - fields.length)) : fields.concat();
  for (let index = 0; index < length; index++) if (copy[index] === undefined) copy[index] = null;
  return copy;
}

function toPairs(item: unknown): Pair[] {
  if (Array.isArray(item) && item.length === 2) return [[toHeader(item[0] ?? null), item[1]]];
  if (item instanceof Map) return Array.from(item, ([header, field]) => [toHeader(header), field]);
  return isPlainObject(item) ? Object.entries(item) : [[null, item]];
}

function getPair(row: Row, specifier: readonly [Key, number]): unknown {
  if (!Array.isArray(specifier)) throw wrongArgument("a position, a header, a range or [header, offset]", specifier);
  return row.get(specifier[0], specifier[1]);
}

/** An end that is not one of the row's headers is open. */
function byPosition({ from, to, exclusive }: Range, row: Row): Range {
  const position = (key: Key): Key => (typeof key === "number" ? key : row.has(key) ? row.indexOf(key) : null);
  return new Range(position(from), position(to), exclusive);
}
