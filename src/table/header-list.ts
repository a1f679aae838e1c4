import { RowfeedError } from "../base/errors.js";
import { LIMITS } from "../base/limits.js";
import { type Header, toHeader, wrongArgument } from "./keys.js";

const RECENT_LISTS = 8;
const MOST_REMEMBERED_NAMES = 2 ** 20;

/** A header to append, or the index of one to remove. */
type Edit = Header | number;

/**
 * The headers of any number of rows. A list never changes: an edit gives another list, and the same edit gives the same
 * one again, so a million rows that each gain a column still share their headers.
 */
export class HeaderList {
  static #recent: HeaderList[] = [];
  static #edits = new WeakMap<HeaderList, Map<Edit, HeaderList>>();
  static #rememberedNames = 0;

  readonly names: readonly Header[];
  #indexes: Map<Header, number[]> | undefined;
  #searched = false;

  private constructor(names: Header[]) {
    checkWidth(names.length);
    this.names = Object.freeze(names);
  }

  /** A list of `names`, padded with null to `width`. It is shared with recent calls that gave the same names. */
  static of(names: readonly unknown[], width = 0): HeaderList {
    if (!Array.isArray(names)) throw wrongArgument("an array of headers", names);
    const length = checkWidth(Math.max(names.length, width));
    const known = HeaderList.#recent.find((list) => list.names.length === length && list.#matches(names));
    if (known !== undefined) return known;
    const list = new HeaderList(Array.from({ length }, (_, index) => toHeader(names[index] ?? null)));
    HeaderList.#recent = [list, ...HeaderList.#recent.slice(0, RECENT_LISTS - 1)];
    return list;
  }

  /** The first index of `header` from `start` on, or -1. */
  indexOf(header: Header, start = 0): number {
    // A row that is built field by field searches each of its lists once, which an index would not repay.
    if (!this.#searched) {
      this.#searched = true;
      return this.names.indexOf(header, start);
    }
    this.#indexes ??= indexesByName(this.names);
    for (const index of this.#indexes.get(header) ?? []) if (index >= start) return index;
    return -1;
  }

  with(header: Header): HeaderList {
    return this.#edited(header);
  }

  without(index: number): HeaderList {
    return this.#edited(index);
  }

  #matches(names: readonly unknown[]): boolean {
    if (names === this.names) return true;
    for (let index = 0; index < this.names.length; index++) {
      if (this.names[index] !== (names[index] ?? null)) return false;
    }
    return true;
  }

  #edited(edit: Edit): HeaderList {
    const known = HeaderList.#edits.get(this)?.get(edit);
    if (known !== undefined) return known;
    const list = new HeaderList(typeof edit === "number" ? this.names.toSpliced(edit, 1) : [...this.names, edit]);
    // Rows of an endless stream may each be edited differently, so the memory of edits is bounded.
    HeaderList.#rememberedNames += list.names.length + 1;
    if (HeaderList.#rememberedNames > MOST_REMEMBERED_NAMES) {
      HeaderList.#edits = new WeakMap();
      HeaderList.#rememberedNames = 0;
    }
    HeaderList.#edits.set(this, (HeaderList.#edits.get(this) ?? new Map()).set(edit, list));
    return list;
  }
}

function checkWidth(width: number): number {
  if (width <= LIMITS.columns) return width;
  throw new RowfeedError(
    "LIMIT_EXCEEDED",
    `A row can have ${LIMITS.columns} fields, but this one would have ${width}.`,
  );
}

function indexesByName(names: readonly Header[]): Map<Header, number[]> {
  const indexes = new Map<Header, number[]>();
  names.forEach((name, index) => {
    const earlier = indexes.get(name);
    if (earlier === undefined) indexes.set(name, [index]);
    else earlier.push(index);
  });
  return indexes;
}
