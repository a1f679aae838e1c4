import { RowfeedError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { phrase, theOption } from "../../base/phrase.js";
import { FAULTS, type SyntaxFault } from "../../native/scanner.js";
import type { Run } from "../../runtime/run.js";
import type { TextSegment } from "../segment.js";

export const LF = 0x0a;
export const CR = 0x0d;

/** Whole rows of delimited text, with padding after them. */
export interface Block {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly size: number;
  readonly firstLine: number;
}

export function lineAt({ bytes, firstLine }: Block, offset: number): number {
  let line = firstLine;
  for (let at = 0; at < offset; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) line++;
  return line;
}

const QUOTE_REMEDY = phrase`Close it, double any quote inside it, or, if quotes mean nothing here, set ${theOption("quote")} to "".`;

/** `expected` is how many fields a row should have. */
export function syntaxError(fault: SyntaxFault, block: Block, file?: string, expected?: number): RowfeedError {
  const place = { file, line: lineAt(block, fault.offset) };
  const counted = `The row has ${fault.fields} ${fault.fields === 1 ? "field" : "fields"}, but the table has ${expected} columns.`;
  const messages = {
    [FAULTS.unclosedQuote]: phrase`A quote opens here and is never closed. ${QUOTE_REMEDY}`,
    [FAULTS.textAfterQuote]: phrase`A quote opens here and is not closed at the end of its field. ${QUOTE_REMEDY}`,
    [FAULTS.tooManyFields]: phrase`${counted} Put quotes around any value that holds the separator; if the extra fields are empty, set ${theOption("trailingSeparator")}.`,
    [FAULTS.tooFewFields]: phrase`${counted} If the file is whole, set ${theOption("padShortRows")} to take the rest as missing, or ${theOption("skipFooter")} to drop closing lines.`,
    [FAULTS.fieldTooLong]: `A field is over the limit of ${LIMITS.fieldBytes} bytes.`,
  };
  return new RowfeedError(
    fault.kind === FAULTS.fieldTooLong ? "LIMIT_EXCEEDED" : "INVALID_DATA",
    messages[fault.kind],
    place,
  );
}

export function warnOfEmptyRows(count: number, { file }: TextSegment, run: Run): void {
  if (count === 0) return;
  const rows = count === 1 ? "1 empty row was" : `${count} empty rows were`;
  run.warn(
    "ROWS_LEFT_OUT",
    phrase`${rows} skipped. To keep them as missing values, set ${theOption("keepEmptyRows")}.`,
    { file },
  );
}
