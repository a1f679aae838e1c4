import { type Place, quote, RowfeedError } from "../base/errors.js";
import { phrase, theOption } from "../base/phrase.js";
import { positionalName } from "../schema/names.js";
import { toValue } from "../schema/value.js";
import { unwrapped } from "./extended-json.js";
import { checkDepth, isList, isNested, underlying } from "./plain-value.js";
import type { Shape } from "./row-shapes.js";
import type { RowView } from "./row-view.js";

/** One place in the rows' nested data, and what has been found there. */
interface Path {
  readonly name: string;
  readonly children: Map<string | number, Path>;
  /** Set if its cell is never spread. */
  readonly isWhole: boolean;
  /** Whether it is a column itself. */
  hasValue: boolean;
  /** Of its lists of numbers. "text" once it has had a list of something else, and "empty" while all were that. */
  length?: number | "text" | "empty";
}

const resolved = (cell: unknown): unknown => unwrapped(underlying(cell));

function holdsNumbers(list: ArrayLike<unknown>, depth: number): boolean {
  checkDepth(depth);
  return Array.prototype.every.call(list, (item: unknown) => {
    const value = resolved(item) ?? 0;
    if (isList(value)) return value.length > 0 && holdsNumbers(value, depth + 1);
    return typeof value === "number" || typeof value === "bigint";
  });
}

/** Spreads objects and lists of numbers into columns: {a: {b: 1}, v: [2, 3]} gives a.b, v.0 and v.1. */
export class Flattener {
  readonly #root: Path = { name: "", children: new Map(), isWhole: false, hasValue: false };
  readonly #paths = new Map<string, Path>();
  readonly #fixed: ReadonlySet<string> | undefined;
  /** The fixed names that lie within each path. */
  readonly #within = new Map<string, string[]>();
  readonly #isDeclared: (name: string) => boolean;
  #headers: (string | null)[] = [];
  #fields: unknown[] = [];
  #at = "";

  /** `fixedNames` are a schema's columns. A cell stays whole if its own name `isDeclared`. */
  constructor(fixedNames?: readonly string[], isDeclared: (name: string) => boolean = () => false) {
    this.#fixed = fixedNames && new Set(fixedNames);
    this.#isDeclared = isDeclared;
    for (const name of fixedNames ?? []) {
      for (let dot = name.indexOf("."); dot >= 0; dot = name.indexOf(".", dot + 1)) {
        const names = this.#within.get(name.slice(0, dot)) ?? [];
        this.#within.set(name.slice(0, dot), names);
        names.push(name);
      }
    }
  }

  /** The fixed columns that come from the cell `name`. */
  namesWithin(name: string): readonly string[] {
    return this.#within.get(name) ?? [];
  }

  /** `arrayHeaders` name a row that is an array. One without names or nested cells stays as it is. */
  flatten(shape: Shape, arrayHeaders: RowView["headers"] | undefined, place: () => Place): Shape {
    const { fields } = shape;
    const headers = shape.headers ?? arrayHeaders ?? this.#positionalNames(fields);
    if (headers === undefined) return shape;
    [this.#headers, this.#fields] = [[], []];
    try {
      if (headers.length !== fields.length) {
        this.#at = "";
        throw new RowfeedError("INVALID_DATA", `The row has ${fields.length} values for ${headers.length} names.`);
      }
      for (const [field, header] of headers.entries()) {
        const path = this.#child(this.#root, header || positionalName(field));
        this.#at = path.name;
        this.#visit(path, fields[field], 1);
      }
    } catch (error) {
      throw error instanceof RowfeedError ? error.at({ ...place(), column: this.#at || undefined }) : error;
    }
    return { headers: this.#headers, fields: this.#fields };
  }

  /** Whether `name` was only a null in the place of nested data. */
  isHollow(name: string | null): boolean {
    const path = name === null ? undefined : this.#paths.get(name);
    return path !== undefined && path.children.size > 0 && !path.hasValue;
  }

  /** The columns among the first rows' names, each in its parent's place. They stay columns whatever comes later. */
  settle(names: readonly string[]): string[] {
    const inOrder = (path: Path): Path[] => [path, ...[...path.children.values()].flatMap(inOrder)];
    const wanted = new Set(names.filter((name) => !this.isHollow(name)));
    const paths = inOrder(this.#root).filter(({ name }) => wanted.has(name));
    for (const path of paths) path.hasValue = true;
    return [...new Set([...paths.map(({ name }) => name), ...wanted])];
  }

  #positionalNames(fields: ArrayLike<unknown>): string[] | undefined {
    const isFlat = this.#fixed?.size === fields.length && !Array.from(fields, resolved).some(isNested);
    return isFlat ? undefined : Array.from(fields, (_, field) => positionalName(field));
  }

  #child(parent: Path, key: string | number): Path {
    let path = parent.children.get(key);
    if (path !== undefined) return path;
    const name = parent === this.#root ? String(key) : `${parent.name}.${key}`;
    const isWhole = this.#fixed ? !this.#within.has(name) : this.#isDeclared(name);
    path = this.#paths.get(name) ?? {
      name,
      children: new Map(),
      isWhole,
      hasValue: false,
      length: this.#fixedLength(name),
    };
    parent.children.set(key, path);
    this.#paths.set(name, path);
    return path;
  }

  #fixedLength(name: string): number | undefined {
    let length = 0;
    while (this.#fixed?.has(`${name}.${length}`) || this.#within.has(`${name}.${length}`)) length++;
    return length || undefined;
  }

  #emit(name: string, cell: unknown): void {
    this.#headers.push(name);
    this.#fields.push(cell);
  }

  #visit(path: Path, cell: unknown, depth: number): void {
    const value = typeof cell === "object" && !path.isWhole ? resolved(cell) : cell;
    if (path.isWhole || !isNested(value) || (isList(value) && !this.#spreads(path, value, depth))) {
      this.#leaf(path, cell, toValue(value) === null);
      return;
    }
    checkDepth(depth);
    if (this.#fixed?.has(path.name)) this.#emit(path.name, null);
    if (isList(value)) {
      for (let at = 0; at < value.length; at++) this.#visit(this.#child(path, at), value[at], depth + 1);
      return;
    }
    const entries = value instanceof Map ? [...value] : Object.entries(value);
    for (const [key, item] of entries) this.#visit(this.#child(path, String(key)), item, depth + 1);
    if (entries.length === 0 && !this.#fixed?.has(path.name)) this.#leaf(path, null, true);
  }

  #leaf(path: Path, cell: unknown, isMissing: boolean): void {
    const within = this.#within.get(path.name);
    if (within !== undefined && !isMissing && !this.#fixed?.has(path.name)) {
      this.#at = path.name;
      const message = `The schema has columns within it, such as ${quote(within[0])}, but the cell is ${quote(cell)}. Give an object or a list, or null.`;
      throw new RowfeedError("INVALID_DATA", message);
    }
    for (const name of within ?? []) this.#emit(name, null);
    path.hasValue ||= !isMissing;
    if (path.hasValue || path.children.size === 0) this.#emit(path.name, cell);
  }

  #spreads(path: Path, list: ArrayLike<unknown>, depth: number): boolean {
    if (path.length === list.length) return true;
    if (path.length === "text") return false;
    if (typeof path.length !== "number" && (list.length === 0 || !holdsNumbers(list, depth))) {
      path.length = list.length === 0 ? "empty" : "text";
      return false;
    }
    path.length ??= list.length;
    if (path.length === list.length) return true;
    this.#at = path.name;
    const others = `${this.#fixed ? "the schema's" : "earlier ones"} have ${path.length === "empty" ? 0 : path.length}`;
    const message = phrase`The list has ${list.length} items, but ${others}, so ${theOption("flatten")} cannot make columns of it. Make the lists equally long, with null for a missing item or list, or declare the column "ignore" in ${theOption("columns")}.`;
    throw new RowfeedError("INVALID_DATA", message);
  }
}
