import type { DecimalMark } from "./schema.js";

/** Looks, among a column's first distinct texts, for two that are one number but would be two codes: 2.1 and 2.10. */
export class Spellings {
  merged: readonly [string, string] | undefined;
  readonly #seen = new Set<string>();
  readonly #byCell = new Map<number, string>();

  constructor(readonly quota: number) {}

  get isFull(): boolean {
    return this.#seen.size >= this.quota;
  }

  /** Texts that are no number count toward the quota too, as they do in the scanner. Their cell is NaN. */
  add(text: string, cell: number, mark: DecimalMark): void {
    if (this.isFull || this.#seen.size === this.#seen.add(text).size || Number.isNaN(cell)) return;
    const earlier = this.#byCell.get(cell);
    if (earlier === undefined) this.#byCell.set(cell, text);
    else if (![earlier, text].some(isScientific) && codeOf(earlier, mark) !== codeOf(text, mark))
      this.merged ??= [earlier, text];
  }

  forget(): void {
    this.#byCell.clear();
  }
}

const isScientific = (text: string): boolean => /e[-+]/i.test(text);

/** Without what tells no two codes apart: signs, spaces, units, thousands, and a fraction of zero. */
const codeOf = (text: string, mark: DecimalMark): string =>
  text
    .replace(mark === "." ? /[^\d.e]/gi : /[^\d,e]/gi, "")
    .replace(/^0(?=[.,])|[.,]0+$/g, "")
    .toLowerCase() || "0";
