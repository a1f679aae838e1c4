// Cuts JSON text into the texts of its rows, so that no string is longer than one row.

import { quote } from "../../../base/errors.js";
import { LIMITS } from "../../../base/limits.js";
import type { Wording } from "../../../base/phrase.js";
import { phrase, theOption } from "../../../base/phrase.js";
import { CR, LF, SPACE } from "../bytes/lines.js";
import type { OpenFile } from "../open-file.js";

const [TAB, QUOTE, COMMA, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('\t",\\[]{}');
const STRING_STOPS = [QUOTE, BACKSLASH, LF, CR];

export interface RowText {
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
  readonly #file: OpenFile;
  #expected: Expected;
  #line: number;
  #afterCr = false;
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
    this.#line = firstLine;
  }

  /** The rows that end in `block`. */
  *add(block: Buffer): Generator<RowText> {
    for (let at = 0; at < block.length; ) {
      if (this.#depth === 0 && !this.#startsRow(block, at)) {
        at++;
        continue;
      }
      const end = this.#scanRow(block, at);
      if (this.#depth > 0) this.#hold(block.subarray(at));
      else yield { text: this.#rowText(block, at, end), line: this.#rowLine };
      at = end;
    }
    this.#afterCr = block.at(-1) === CR;
  }

  end(): void {
    if (this.#depth > 0) {
      const message = "The row that starts here is never closed. Is the file cut short?";
      throw this.#file.error("INVALID_DATA", message, this.#rowLine);
    }
    if (this.#expected !== "row" && this.#expected !== "nothing") {
      throw this.#file.error("INVALID_DATA", "The JSON array is never closed. Is the file cut short?", this.#line);
    }
  }

  #countLine(block: Buffer, at: number): void {
    if (block[at] === CR || !(at === 0 ? this.#afterCr : block[at - 1] === CR)) this.#line++;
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
      this.#rowLine = this.#line;
      return true;
    } else {
      const [found] = block.toString("utf8", at, at + 40).split(/[\r\n]/, 1);
      const remedy =
        this.#rowLine === 0 && expected !== "rowOrEnd"
          ? phrase` To leave out lines above the JSON, set ${theOption("skipLines")}.`
          : "";
      const message = phrase`Found ${quote(found)}, but expected ${EXPECTED[expected]}.${remedy}`;
      throw this.#file.error("INVALID_DATA", message, this.#line);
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
      else if (byte <= CR) this.#controlCharacter(block, at - 1, inString);
      else if (byte < OPEN_ARRAY) continue;
      else if (inString) at += byte === BACKSLASH ? 1 : 0;
      else if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
      else if ((byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) && --depth === 0) break;
    }
    [this.#depth, this.#inString, this.#escaped] = [depth, inString, at > block.length];
    return Math.min(at, block.length);
  }

  #controlCharacter(block: Buffer, at: number, inString: boolean): void {
    if (block[at] !== LF && block[at] !== CR) return;
    if (inString) throw this.#file.error("INVALID_DATA", "A JSON string is not closed on its line.", this.#line);
    this.#countLine(block, at);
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
