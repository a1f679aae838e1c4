import { CR, LF } from "../../delimited/syntax-error.js";
import { asBuffer } from "./chunks.js";

export { CR, LF };
export const SPACE = 0x20;

/** Follows the line number through bytes that come in blocks. LF, CRLF and CR all end a line. */
export class LineCounter {
  /** The line of the next byte. */
  line = 1;
  #afterCr = false;

  add(block: Uint8Array): this {
    if (block.length === 0) return this;
    const bytes = asBuffer(block);
    if (this.#afterCr && bytes[0] === LF) this.line--;
    for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) this.line++;
    for (let at = bytes.indexOf(CR); at >= 0; at = bytes.indexOf(CR, at + 1)) if (bytes[at + 1] !== LF) this.line++;
    this.#afterCr = bytes[bytes.length - 1] === CR;
    return this;
  }
}
