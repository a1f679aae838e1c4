import type { Dialect } from "../sources/segment.js";
import { addon } from "./addon.js";
import type { PackedStrings } from "./strings.js";

/** Spare bytes that a block of text needs after its end: a line end, then kPadding in native/base/words.h. */
export const PADDING = 66;

/** Scanner::Mode */
export const SCAN_MODES = { skip: 0, ".": 1, ",": 2, lookUp: 3, text: 4 } as const;
export type ScanMode = keyof typeof SCAN_MODES;

/** SyntaxError::Kind */
export const FAULTS = {
  unclosedQuote: 1,
  textAfterQuote: 2,
  tooManyFields: 3,
  tooFewFields: 4,
  fieldTooLong: 5,
} as const;

export interface SyntaxFault {
  readonly kind: (typeof FAULTS)[keyof typeof FAULTS];
  readonly offset: number;
  readonly fields: number;
}

export type ScannerHandle = { readonly handle: "scanner" };

export interface WholeRows {
  readonly end: number;
  readonly rows: number;
  readonly lines: number;
  /** Where a quoted field starts that the text ends in, or -1. */
  readonly openQuote: number;
}

export interface Scanned {
  readonly error?: SyntaxFault;
  readonly rows: number;
  readonly emptyRows: number;
  readonly textSize: number;
  /** Texts that the scanner has not met before. The three arrays after it describe each. */
  readonly texts: PackedStrings;
  readonly fields: Float64Array;
  readonly firstRows: Float64Array;
  readonly counts: Float64Array;
}

export interface Split {
  readonly error?: SyntaxFault;
  readonly fields: PackedStrings;
  readonly quotedEmpty: Float64Array;
  /** In fields. */
  readonly rowEnds: Float64Array;
  /** In bytes. */
  readonly rowStarts: Float64Array;
}

/** native/addon/scanner_binding.cc */
interface ScannerBinding {
  /** `bytes[size]` must be a line feed. */
  cutRows(bytes: Uint8Array, size: number, dialect: Dialect, mostRows: number): WholeRows;
  splitFields(bytes: Uint8Array, size: number, dialect: Dialect): Split;
  /** `plan` holds a mode and a column for each field. */
  createScanner(dialect: Dialect, plan: Float64Array, width: number, longestField: number): ScannerHandle;
  scan(
    scanner: ScannerHandle,
    bytes: Uint8Array,
    size: number,
    cells: Float64Array,
    rowStarts: Float64Array,
    text: Uint8Array,
  ): Promise<Scanned>;
  resolveTexts(scanner: ScannerHandle, values: Float64Array, cells: Float64Array): void;
  releaseScanner(scanner: ScannerHandle): void;
}

export const scannerBinding = addon<ScannerBinding>;
