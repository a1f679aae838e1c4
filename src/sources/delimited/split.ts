import { PADDING, scannerBinding } from "../../native/scanner.js";
import { unpackStrings } from "../../native/strings.js";
import type { Dialect } from "../segment.js";
import { type Block, CR, LF, syntaxError } from "./syntax-error.js";

/** An empty field is null, unless it was quoted. */
export type Fields = (string | null)[];

/** Every row of a block, however many fields it has, with the offset at which it starts. A blank line is [null]. */
export function splitBlock(block: Block, dialect: Dialect, file?: string): { rows: Fields[]; starts: Float64Array } {
  const split = scannerBinding().splitFields(block.bytes, block.size, dialect);
  if (split.error) throw syntaxError(split.error, block, file);
  const fields: Fields = unpackStrings(split.fields).map((text) => text || null);
  for (const index of split.quotedEmpty) fields[index] = "";
  const rows = Array.from(split.rowEnds, (end, row) => fields.slice(row === 0 ? 0 : split.rowEnds[row - 1], end));
  return { rows, starts: split.rowStarts };
}

/** Every row of some UTF-8 text, at once. A blank line is [null]. */
export function splitRecords(text: Uint8Array, dialect: Dialect, file?: string, firstLine = 1): Fields[] {
  if (text.length === 0) return [];
  const bytes = new Uint8Array(text.length + PADDING);
  bytes.set(text);
  let size = text.length;
  if (text[size - 1] !== LF && text[size - 1] !== CR) bytes[size++] = LF;
  return splitBlock({ bytes, size, firstLine }, dialect, file).rows;
}
