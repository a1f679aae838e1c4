import type { Notation } from "./notations.js";
import { parseNumber } from "./number-notation.js";
import type { Value } from "./value.js";

/** What the `missing` option lists. An entry stands for its text, and for the number or time that it spells. */
export class MissingValues {
  readonly texts: ReadonlySet<string>;
  readonly #unapplied: readonly string[];
  readonly #numbers: ReadonlySet<number>;

  /** `applied` lists entries whose values a Dataset has already had taken out. */
  constructor(texts: readonly string[] = [], applied: readonly string[] = []) {
    this.texts = new Set(texts);
    this.#unapplied = texts.filter((text) => !applied.includes(text));
    this.#numbers = new Set(this.#unapplied.flatMap((text) => withFloat32(numberIn(text))));
  }

  has(value: Value): boolean {
    if (this.texts.size === 0) return false;
    return typeof value === "number" && this.#numbers.has(value) ? true : this.texts.has(String(value));
  }

  /** The cells that are missing in a column of this notation, however the source spells or stores them. */
  cellsIn(notation: Notation): number[] {
    return this.#unapplied.flatMap((text) => {
      const cell = notation.read(text);
      if (notation.type === "number") return withFloat32(cell ?? numberIn(text));
      return cell === undefined || notation.type === "boolean" ? [] : [cell];
    });
  }
}

/** The number that a text spells with either mark. */
export const spelledNumber = (text: string): number | undefined => parseNumber(text, ".") ?? parseNumber(text, ",");

function numberIn(text: string): number | undefined {
  return spelledNumber(text) ?? (/^-?\d+(\.\d+)?$/.test(text) ? Number(text) : undefined);
}

/** A source of floats holds -3.4e38 as the nearest one. That of an integer would be another integer, which is data. */
function withFloat32(number: number | undefined): number[] {
  if (number === undefined) return [];
  const float = Math.fround(number);
  const isStandIn = float !== number && Number.isFinite(float) && !Number.isSafeInteger(float);
  return isStandIn ? [number, float] : [number];
}
