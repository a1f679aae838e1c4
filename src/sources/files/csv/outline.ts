import { LIMITS } from "../../../base/limits.js";
import { CR, LF, LineCounter, SPACE } from "../bytes/lines.js";

const HASH = 0x23;
const TAB = 0x09;
/** How many records are looked at: below any comments, and in all. */
const MOST_ROWS = 100;
const MOST_RECORDS = 10_000;

/** The start of some delimited text. */
export interface Sample {
  readonly bytes: Buffer;
  /** Whether the text ends where `bytes` do. */
  readonly isWhole: boolean;
  readonly firstLine: number;
}

export interface Punctuation {
  readonly separator: string;
  readonly quote: string;
  readonly escape?: string;
  readonly aligned?: boolean;
}

/** Where a record lies, and how well it suits the punctuation that it was cut by. */
export interface Outline {
  readonly line: number;
  readonly start: number;
  /** After its line end. */
  end: number;
  width: number;
  /** Whether it holds anything but spaces and separators. */
  hasText: boolean;
  /** A quote that is never closed, or text after a closing one. */
  brokenQuote: boolean;
  /** A quote in a field that does not start with one. */
  strayQuote: boolean;
  /** How many fields after the first start with a space, and how many with unquoted text. */
  spaced: number;
  tight: number;
}

/**
 * The first whole records that hold text. Unlike the tokenizer it accepts anything and makes no strings,
 * since it is tried with punctuation that proves wrong, and on titles that follow no rules.
 */
export function outline(sample: Sample, punctuation: Punctuation): Outline[] {
  const { bytes } = sample;
  const records: Outline[] = [];
  const lines = new LineCounter();
  for (let start = 0, rows = 0; start < bytes.length && rows < MOST_ROWS && records.length < MOST_RECORDS; ) {
    const record = recordAt(bytes, start, sample.firstLine + lines.line - 1, punctuation);
    if (record.end >= bytes.length && !sample.isWhole) break;
    if (record.hasText) records.push(record);
    if (record.hasText && (rows > 0 || bytes[start] !== HASH)) rows++;
    if (record.width > LIMITS.columns) break;
    lines.add(bytes.subarray(start, record.end));
    start = record.end;
  }
  return records;
}

function recordAt(bytes: Buffer, start: number, line: number, punctuation: Punctuation): Outline {
  const [separator, quote] = [
    punctuation.separator.charCodeAt(0),
    punctuation.quote === "" ? -1 : punctuation.quote.charCodeAt(0),
  ];
  const escapeByte = punctuation.escape?.charCodeAt(0);
  const flags = { hasText: false, brokenQuote: false, strayQuote: false };
  const record: Outline = { line, start, end: start, width: 1, spaced: 0, tight: 0, ...flags };
  let field: "empty" | "plain" | "quoted" = "empty";
  let at = start;
  for (; at < bytes.length && bytes[at] !== LF && bytes[at] !== CR && record.width <= LIMITS.columns; at++) {
    const byte = bytes[at];
    if (punctuation.aligned && (byte === SPACE || byte === TAB)) {
      field = "empty";
    } else if (byte === separator) {
      record.width++;
      field = "empty";
    } else if (byte !== SPACE) {
      if (punctuation.aligned && field === "empty" && record.hasText) record.width++;
      record.hasText = true;
      if (field === "empty" && record.width > 1) {
        if (bytes[at - 1] === SPACE && separator !== SPACE) record.spaced++;
        else if (byte !== quote) record.tight++;
      }
      if (field === "quoted") record.brokenQuote = true;
      else if (byte !== quote) {
        field = "plain";
        if (byte === escapeByte && [separator, quote, escapeByte, LF].includes(bytes[at + 1])) at++;
      } else if (field === "plain") record.strayQuote = true;
      else {
        at = closingQuote(bytes, at, escapeByte);
        record.brokenQuote ||= at === bytes.length;
        field = "quoted";
      }
    }
  }
  record.end = Math.min(bytes.length, at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1));
  return record;
}

function closingQuote(bytes: Buffer, opening: number, escapeByte: number | undefined): number {
  const quote = bytes[opening];
  for (let at = bytes.indexOf(quote, opening + 1); at >= 0; at = bytes.indexOf(quote, at + 1)) {
    let escapes = 0;
    while (bytes[at - escapes - 1] === escapeByte) escapes++;
    if (escapes % 2 === 0 && bytes[++at] !== quote) return at - 1;
  }
  return bytes.length;
}

export const textOf = (sample: Sample, { start, end }: Outline): string =>
  sample.bytes.toString("utf8", start, end).replace(/\r?\n$|\r$/, "");

/** The records after any first ones that start with #, unless all do. */
export function afterComments(sample: Sample, records: readonly Outline[]): readonly Outline[] {
  const first = records.findIndex(({ start }) => sample.bytes[start] !== HASH);
  return records.slice(Math.max(0, first));
}

/** The most common of `widths`; among equals, the one that comes last, since titles come first. */
export function usualWidth(widths: readonly number[]): number {
  const counts = new Map<number, number>();
  let [usual, most] = [1, 0];
  for (const width of widths) {
    const count = (counts.get(width) ?? 0) + 1;
    counts.set(width, count);
    if (count >= most) [usual, most] = [width, count];
  }
  return usual;
}
