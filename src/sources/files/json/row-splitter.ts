// Cuts JSON text into the texts of its rows, so that no string is longer than one row.

import { quote } from "../../../base/errors.js";
import { LIMITS } from "../../../base/limits.js";
import type { Wording } from "../../../base/phrase.js";
import { phrase, theOption } from "../../../base/phrase.js";
import { SKIP_REMEDY } from "../../bad-rows.js";
import { CR, LF, SPACE } from "../bytes/lines.js";
import type { OpenFile } from "../open-file.js";

const [TAB, QUOTE, COMMA, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('\t",\\[]{}');
const STRING_STOPS = [QUOTE, BACKSLASH, LF, CR];

export interface RowText {
  /** Empty for a broken row that is to be left out. */
  readonly text: string;
  readonly line: number;
}

/** What may come next, outside a row. */
type Expected = "array" | "rowOrEnd" | "commaOrEnd" | "nothing" | "row";

const EXPECTED: Record<Expected, Wording> = {
  array: "a JSON array",
  rowOrEnd: "a row, as an object or an array",
  commaOrEnd: "a comma or the end of the array",
  nothing: phrase`nothing after the array. If the file has a row on each line, set ${theOption("format")} to "jsonl"`,
  row: "a row, as a JSON object or array",
};

/** Finds the objects and arrays that make up one array, or that follow one another, on a line each or not. */
export class RowSplitter {
  /** Of the next byte. */
  line: number;
  readonly #file: OpenFile;
  #expected: Expected;
  /** The last byte of the block before. */
  #previous = LF;
  /** Whether a broken row costs only itself. It takes a row on each line to tell where the next one starts. */
  readonly #recovers: boolean;
  #isBroken = false;
  #skipsLine = false;
  /** The state of the current row. */
  #depth = 0;
  #inString = false;
  #escaped = false;
  #rowLine = 0;
  #pieces: Buffer[] = [];
  #heldBytes = 0;

  constructor(file: OpenFile, isArray: boolean, firstLine: number) {
    this.#file = file;
    this.#expected = isArray ? "array" : "row";
    this.line = firstLine;
    this.#recovers = !isArray && file.options.badRows === "skip";
  }

  get isBetweenRows(): boolean {
    return this.#depth === 0;
  }

  /** The rows that end in `block`. */
  *add(block: Buffer): Generator<RowText> {
    for (let at = 0; at < block.length; ) {
      if (this.#skipsLine && block[at] !== LF && block[at] !== CR) {
        at++;
        continue;
      }
      this.#skipsLine = false;
      const start = at;
      const isInRow = this.#depth > 0 || this.#startsRow(block, at);
      at = isInRow ? this.#scanRow(block, at) : at + 1;
      if (this.#isBroken) yield this.#brokenRow();
      else if (this.#depth > 0) this.#hold(block.subarray(start));
      else if (isInRow) yield { text: this.#rowText(block, start, at), line: this.#rowLine };
    }
    this.#previous = block.at(-1) ?? this.#previous;
  }

  /** A last row that is to be left out. */
  *end(): Generator<RowText> {
    if (this.#depth > 0) {
      this.#break("The row that starts here is never closed. Is the file cut short?", this.#rowLine);
      yield this.#brokenRow();
    }
    if (this.#expected !== "row" && this.#expected !== "nothing") {
      throw this.#file.error("INVALID_DATA", "The JSON array is never closed. Is the file cut short?", this.line);
    }
  }

  #countLine(block: Buffer, at: number): void {
    if (block[at] === CR || (block[at - 1] ?? this.#previous) !== CR) this.line++;
  }

  #break(message: Wording, line: number): void {
    if (!this.#recovers) {
      throw this.#file.error(
        "INVALID_DATA",
        this.#expected === "row" ? phrase`${message} ${SKIP_REMEDY}` : message,
        line,
      );
    }
    this.#isBroken = true;
  }

  #brokenRow(): RowText {
    [this.#depth, this.#inString, this.#escaped, this.#isBroken] = [0, false, false, false];
    [this.#pieces, this.#heldBytes] = [[], 0];
    return { text: "", line: this.#rowLine };
  }

  #startsRow(block: Buffer, at: number): boolean {
    const [byte, expected] = [block[at], this.#expected];
    if (byte === LF || byte === CR) this.#countLine(block, at);
    else if (byte === SPACE || byte === TAB) return false;
    else if (byte === OPEN_ARRAY && expected === "array") this.#expected = "rowOrEnd";
    else if (byte === COMMA && expected === "commaOrEnd") this.#expected = "rowOrEnd";
    else if (byte === CLOSE_ARRAY && (expected === "rowOrEnd" || expected === "commaOrEnd")) this.#expected = "nothing";
    else if ((byte === OPEN_OBJECT || byte === OPEN_ARRAY) && (expected === "row" || expected === "rowOrEnd")) {
      if (expected === "rowOrEnd") this.#expected = "commaOrEnd";
      this.#rowLine = this.line;
      return true;
    } else {
      const [found] = block.toString("utf8", at, at + 40).split(/[\r\n]/, 1);
      const remedy =
        this.#rowLine === 0 && expected !== "rowOrEnd"
          ? phrase` To leave out lines above the JSON, set ${theOption("skipLines")}.`
          : "";
      const message = phrase`Found ${quote(found)}, but expected ${EXPECTED[expected]}.${remedy}`;
      this.#break(message, this.line);
      [this.#rowLine, this.#skipsLine] = [this.line, true];
    }
    return false;
  }

  /** Where the current row ends, or the end of `block` if it goes on. */
  #scanRow(block: Buffer, from: number): number {
    let [depth, inString] = [this.#depth, this.#inString];
    let at = this.#escaped ? from + 1 : from;
    // A long string goes by a whole block at a time.
    if (inString && STRING_STOPS.every((stop) => !block.includes(stop))) at = block.length;
    while (at < block.length) {
      const byte = block[at++];
      if (byte === QUOTE) inString = !inString;
      else if (byte <= CR) {
        if (!this.#passControl(block, at - 1, inString)) return at - 1;
      } else if (byte < OPEN_ARRAY) continue;
      else if (inString) at += byte === BACKSLASH && block[at] !== LF && block[at] !== CR ? 1 : 0;
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
        if (depth++ > 0 && this.#recovers && this.#startsNextRow(block, at - 1)) return at - 1;
      } else if ((byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --depth === 0) break;
    }
    [this.#depth, this.#inString, this.#escaped] = [depth, inString, at > block.length];
    return Math.min(at, block.length);
  }

  /** False if it breaks the row. */
  #passControl(block: Buffer, at: number, inString: boolean): boolean {
    if (block[at] !== LF && block[at] !== CR) return true;
    if (inString) this.#break("A JSON string is not closed on its line.", this.line);
    else this.#countLine(block, at);
    return !inString;
  }

  /** Within a row, a bracket at the start of a line is indented. */
  #startsNextRow(block: Buffer, at: number): boolean {
    this.#isBroken = [LF, CR].includes(block[at - 1] ?? this.#previous);
    return this.#isBroken;
  }

  #hold(piece: Buffer): void {
    this.#heldBytes += piece.length;
    if (this.#heldBytes > LIMITS.rowBytes) {
      const message = `The row that starts here is longer than the limit of ${LIMITS.rowBytes} bytes, or never closed.`;
      throw this.#file.error("LIMIT_EXCEEDED", message, this.#rowLine);
    }
    this.#pieces.push(Buffer.from(piece));
  }

  #rowText(block: Buffer, start: number, end: number): string {
    if (this.#pieces.length === 0) return block.toString("utf8", start, end);
    const bytes = Buffer.concat([...this.#pieces, block.subarray(start, end)]);
    [this.#pieces, this.#heldBytes] = [[], 0];
    return bytes.toString();
  }
}
