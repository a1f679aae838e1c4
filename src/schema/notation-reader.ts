import { type Place, quote, RowfeedError } from "../base/errors.js";
import { phrase, theOption } from "../base/phrase.js";
import type { ScanMode } from "../native/scanner.js";
import type { ColumnReader, ColumnRequest, ReadContext } from "./column-reader.js";
import type { Notation } from "./notations.js";
import type { Column } from "./schema.js";
import { Instant, looksMissing, type Value } from "./value.js";

export const quoteValue = (value: Value): string => quote(value instanceof Instant ? String(value) : value);

export interface Choice {
  readonly notation: Notation;
  /** The same notation with the other decimal mark or date order, if that also read the sample. */
  readonly rival?: Notation;
  /** Whether another candidate could still take over, should this one fail. */
  readonly canWiden: (value: Value) => boolean;
  /** Whether the sample ruled out the other date order. */
  readonly provenOrder: boolean;
  readonly subsecond: boolean;
}

/** Reads numbers, booleans, dates or timestamps in one notation, and watches for proof that it is the wrong one. */
export class NotationReader implements ColumnReader {
  readonly takes: ColumnReader["takes"];
  readonly #request: ColumnRequest;
  readonly #context: ReadContext;
  readonly #choice: Choice;
  #rival: Notation | undefined;
  /** The first text that the rival reads as another value. */
  #dispute: { text: string; cell: number; rivalCell: number; place: Place } | undefined;
  /** Whether any text needed the decimal mark or date order to be known. */
  #usedChoice: boolean;
  #subsecond: boolean;
  #hasNanoseconds = false;

  constructor(request: ColumnRequest, context: ReadContext, choice: Choice) {
    this.#request = request;
    this.#context = context;
    this.#choice = choice;
    this.#rival = choice.rival;
    this.#usedChoice = choice.provenOrder || choice.notation.decimal === ",";
    this.#subsecond = choice.subsecond;
    const { type } = choice.notation;
    this.takes = type === "number" || type === "boolean" ? type : undefined;
  }

  /** During a dispute, plain numbers are evidence too, so the scanner must not keep them to itself. */
  get scanMode(): ScanMode {
    const { decimal, unit } = this.#choice.notation;
    return decimal === undefined || unit === "%" || this.#dispute !== undefined ? "lookUp" : decimal;
  }

  read(value: Value, index: number): number {
    const { notation } = this.#choice;
    if (typeof value === "string" && this.#context.missing.has(value)) return Number.NaN;
    const cell = notation.read(value) ?? (looksMissing(value) ? Number.NaN : undefined);
    if (cell === undefined) return this.#reject(value, index);
    if (notation.type === "timestamp" && cell % 1000 !== 0 && !Number.isNaN(cell))
      this.#meetFraction(value, cell, index);
    if (typeof value === "string" && !Number.isNaN(cell) && notation.dependsOnChoice(value))
      this.#weigh(value, cell, index);
    return cell;
  }

  describe(): Column {
    const { name, saved } = this.#request;
    const subsecond = this.#subsecond ? ({ subsecond: true } as const) : {};
    if (saved !== undefined && !saved.empty) return { ...saved, ...subsecond };
    const { type, decimal, unit, dateOrder, local } = this.#choice.notation;
    const chosen = decimal === undefined ? { dateOrder } : { decimal };
    return {
      name,
      type,
      ...(this.#usedChoice && chosen),
      ...(unit && { unit }),
      ...(local && { local }),
      ...subsecond,
    };
  }

  finish(): void {
    if (this.#hasNanoseconds) {
      const message = "Its times are rounded to the microsecond. To keep nanoseconds, give them as text.";
      this.#context.run.warn("GUESSED", message, { column: this.#request.name });
    }
    if (this.#dispute === undefined) return;
    const { text, cell, rivalCell, place } = this.#dispute;
    const { decimal } = this.#choice.notation;
    if (decimal === undefined) {
      const message = phrase`Day and month are ambiguous in ${quote(text)}, and no date in the column tells them apart. Set ${theOption("dateOrder")} to "dmy" or "mdy".`;
      throw new RowfeedError("AMBIGUOUS_DATA", message, place);
    }
    const hints = [this.#request.saved?.decimal, this.#context.decimalHint];
    if (!hints.includes(decimal)) {
      const message = phrase`${quote(text)} is ambiguous: it could be ${cell} or ${rivalCell}. Set ${theOption("decimal")} to "." or ",".`;
      throw new RowfeedError("AMBIGUOUS_DATA", message, place);
    }
    if (hints[0] === hints[1]) return;
    const message = phrase`${quote(text)} is read as ${cell}. If it means ${rivalCell}, set ${theOption("decimal")}.`;
    this.#context.run.warn("GUESSED", message, place);
  }

  #weigh(text: string, cell: number, index: number): void {
    const { decimal } = this.#choice.notation;
    const hasGroups = decimal !== undefined && text.includes(decimal === "." ? "," : ".");
    if (hasGroups || (decimal === undefined && /^\s*\d+[-/.]\d/.test(text))) this.#usedChoice = true;
    if (this.#rival === undefined) return;
    const rivalCell = this.#rival.read(text);
    if (rivalCell === undefined) {
      if (this.#dispute !== undefined && decimal !== undefined) this.#context.changed();
      this.#rival = this.#dispute = undefined;
    } else if (rivalCell !== cell && this.#dispute === undefined && (hasGroups || decimal === undefined)) {
      this.#dispute = { text, cell, rivalCell, place: this.#place(index) };
      if (decimal !== undefined) this.#context.changed();
    }
  }

  #meetFraction(value: Value, cell: number, index: number): void {
    this.#hasNanoseconds ||= !isInMicroseconds(cell);
    if (!this.#subsecond && this.#context.wholeSeconds) {
      const problem = `${quoteValue(value)} has a fraction of a second, but c50's timestamps, which earlier rows use, hold none`;
      const remedy = "Round the times to seconds, or turn them into numbers.";
      if (this.#request.saved) throw new RowfeedError("INVALID_DATA", `${problem}. ${remedy}`, this.#place(index));
      this.#context.widen(this.#request.name, value, index, problem, remedy);
    }
    this.#subsecond = true;
  }

  #reject(value: Value, index: number): number {
    const { notation, canWiden } = this.#choice;
    const { name, type } = this.#request;
    if (!canWiden(value)) throw notOfType(value, notation, this.#place(index));
    const problem = `${quoteValue(value)} is not a ${notation.type} like those in the rows before it`;
    const option = notation.decimal === undefined ? "dateOrder" : "decimal";
    const remedy =
      type !== undefined || this.#choice.rival?.read(value) !== undefined
        ? phrase`Set ${theOption(option)}.`
        : phrase`Declare its type in ${theOption("columns")} ("category" takes any value), or list the value in ${theOption("missing")}.`;
    this.#context.widen(name, value, index, problem, remedy);
    return Number.NaN;
  }

  #place(index: number): Place {
    return { ...this.#context.place(index), column: this.#request.name };
  }
}

function isInMicroseconds(milliseconds: number): boolean {
  const whole = Math.floor(milliseconds);
  return Math.abs(whole + Math.round((milliseconds - whole) * 1000) / 1000 - milliseconds) < 5e-7;
}

function notOfType(value: Value, { type, decimal, dateOrder, unit }: Notation, place: Place): RowfeedError {
  const text = String(value);
  const choice = decimal && /\d[.,]\d/.test(text) ? "decimal" : dateOrder && /^\d\d?\D\d/.test(text) && "dateOrder";
  const exactly = type === "number" && /^-?\d+$/.test(text) ? " that reads back the same" : "";
  const remedy = phrase`Mend it, ${choice ? phrase`check ${theOption(choice)}, ` : ""}or list it in ${theOption("missing")}.`;
  return new RowfeedError(
    "INVALID_DATA",
    phrase`${quoteValue(value)} is not a ${type}${unit === undefined ? exactly : ` with the column's unit, ${unit}`}. ${remedy}`,
    place,
  );
}
