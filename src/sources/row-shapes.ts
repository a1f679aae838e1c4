import { type Place, quote, RowfeedError } from "../base/errors.js";
import { phrase, theOption } from "../base/phrase.js";
import type { Run } from "../runtime/run.js";
import { ROW_VIEW, type RowView, type Viewable } from "./row-view.js";

/** A row's values, with their names if it has its own. */
export interface Shape {
  readonly headers?: RowView["headers"];
  readonly fields: ArrayLike<unknown>;
}

/** How the instances of one class are read: by `toJSON`, or by their own keys and these others. */
type ClassRule = "toJSON" | readonly string[];

const MOST_LISTED = 5;

/** Puts any kind of row in one form. */
export class RowShaper {
  readonly #rules = new WeakMap<object, ClassRule>();

  /** `isNamed` tells whether the caller asked for a name, which is then read even where it is a getter. */
  constructor(
    readonly run: Run,
    readonly isNamed: (name: string) => boolean,
    readonly warns = true,
  ) {}

  /** Undefined for a header row. */
  shapeOf(row: unknown, place: () => Place): Shape | undefined {
    if (Array.isArray(row)) return { fields: row };
    if (typeof row !== "object" || row === null || Buffer.isBuffer(row) || row instanceof Promise)
      throw notARow(row, place());
    if (ROW_VIEW in row) return (row as Viewable)[ROW_VIEW]();
    if (ArrayBuffer.isView(row)) return { fields: row as Float64Array };
    if (row instanceof Map) return { headers: Array.from(row.keys(), String), fields: [...row.values()] };
    const rule = this.#ruleFor(row);
    const data = rule === "toJSON" ? (jsonFields(row) ?? row) : row;
    const [headers, fields] = [Object.keys(data), Object.values(data)];
    for (const name of rule === "toJSON" ? [] : rule) {
      if (headers.includes(name)) continue;
      headers.push(name);
      fields.push(Reflect.get(row, name));
    }
    return { headers, fields };
  }

  #ruleFor(row: object): ClassRule {
    const prototype: object | null = Object.getPrototypeOf(row);
    if (prototype === null || prototype === Object.prototype) return keepsFieldsBehindJson(row) ? "toJSON" : [];
    const rule = this.#rules.get(prototype) ?? (keepsFieldsBehindJson(row) ? "toJSON" : this.#namedGetters(row));
    this.#rules.set(prototype, rule);
    return rule;
  }

  #namedGetters(row: object): string[] {
    const hidden = hiddenFields(row);
    const unread = hidden.filter((name) => !this.isNamed(name));
    if (unread.length > 0 && this.warns) {
      const names = unread.slice(0, MOST_LISTED).map(quote).join(", ") + (unread.length > MOST_LISTED ? ", …" : "");
      const message = phrase`The rows' getters and inherited fields are not read: ${names}. To read them, list them in ${theOption("headers")}.`;
      this.run.warn("COLUMN_UNUSED", message, { column: unread[0] });
    }
    return hidden.filter(this.isNamed);
  }
}

function jsonFields(row: object): object | undefined {
  const fields: unknown = "toJSON" in row && typeof row.toJSON === "function" ? row.toJSON() : undefined;
  return typeof fields === "object" && fields !== null && !Array.isArray(fields) ? fields : undefined;
}

/** As an ORM's rows do, whose own keys are its bookkeeping. Own keys that are all plain values are data. */
function keepsFieldsBehindJson(row: object): boolean {
  if (jsonFields(row) === undefined) return false;
  const own = Object.values(row);
  return own.length === 0 || own.some((value) => Object(value) === value && !(value instanceof Date));
}

/** What `Object.keys` leaves out, but for methods. */
function hiddenFields(row: object): string[] {
  const names = new Set<string>();
  for (let owner = row; Object.getPrototypeOf(owner) !== null; owner = Object.getPrototypeOf(owner)) {
    for (const [name, { get, enumerable, value }] of Object.entries(Object.getOwnPropertyDescriptors(owner))) {
      if (get !== undefined || (enumerable && typeof value !== "function")) names.add(name);
    }
  }
  for (const name of Object.keys(row)) names.delete(name);
  return [...names];
}

function notARow(row: unknown, place: Place): RowfeedError {
  const isBytes = Buffer.isBuffer(row) || typeof row === "string";
  const remedy = isBytes ? "Pass a stream of bytes or text to fromFile." : "Await it, or leave it out.";
  const given = Buffer.isBuffer(row) ? "a Buffer" : row instanceof Promise ? "a Promise" : quote(row);
  return new RowfeedError(
    "INVALID_DATA",
    `A row must be an object, an array or a Row, but is ${given}. ${remedy}`,
    place,
  );
}

export function sameNames(a: RowView["headers"], b: RowView["headers"]): boolean {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
