// CSV as Ruby's library spells it: null is an empty cell, and the empty string is a pair of quotes.
import { constants } from "node:buffer";
import { isTypedArray } from "node:util/types";
import { aBoolean, checkOptions, oneOf, type Rules, rule } from "../base/check-options.js";
import { quote as quoted, RowfeedError } from "../base/errors.js";
import { csvFields, inQuotes } from "../formats/csv-fields.js";
import { splitRecords } from "../sources/delimited/split.js";
import { wrongArgument } from "./keys.js";

export interface Punctuation {
  /** Default: a comma. */
  separator?: string;
  /** Default: a double quote. */
  quote?: string;
}

export interface CsvOptions extends Punctuation {
  /** Default: `"\n"`. */
  lineEnd?: "\n" | "\r\n" | "\r";
  /** Quotes every field. Null then looks like the empty string. */
  forceQuotes?: boolean;
}

export interface ParseOptions extends Punctuation {
  /** Leaves out blank lines, which are otherwise rows of nulls. */
  skipBlankLines?: boolean;
}

const GROUP_CHARACTERS = 2 ** 16;

const aMark = rule(
  "one ASCII character other than a line break",
  (value) => typeof value === "string" && /^[^\r\n\P{ASCII}]$/u.test(value),
);
const PUNCTUATION_RULES: Rules<Punctuation> = { separator: aMark, quote: aMark };

/** @internal */
export const CSV_RULES: Rules<CsvOptions> = {
  ...PUNCTUATION_RULES,
  lineEnd: oneOf("\n", "\r\n", "\r"),
  forceQuotes: aBoolean,
};

function punctuation({ separator = ",", quote = '"' }: Punctuation): Required<Punctuation> {
  if (separator !== quote) return { separator, quote };
  throw new RowfeedError("INVALID_OPTION", `Options separator and quote must differ, but both are ${quoted(quote)}.`);
}

/** @internal The cells of each line, from the first that is not blank. */
export function parseCsv(text: string, options: ParseOptions): (string | null)[][] {
  if (typeof text !== "string") throw wrongArgument("CSV text as a string (Table.from reads files)", text);
  checkOptions("Table.parse", options, { ...PUNCTUATION_RULES, skipBlankLines: aBoolean });
  if (!text.isWellFormed()) {
    throw new RowfeedError("INVALID_DATA", "The text holds half of a surrogate pair, so it may have been cut short.");
  }
  const bytes = Buffer.from(text.startsWith("\uFEFF") ? text.slice(1) : text);
  const records = splitRecords(bytes, { syntax: "csv", ...punctuation(options) });
  const first = records.findIndex(isFilled);
  return options.skipBlankLines || first < 0 ? records.filter(isFilled) : records.slice(first);
}

const isFilled = (cells: readonly (string | null)[]): boolean => cells.length > 1 || cells[0] !== null;

/** @internal The options have been checked. */
export function writeCsv(lines: Iterable<readonly unknown[]>, options: CsvOptions): string {
  const { separator, quote } = punctuation(options);
  const { lineEnd = "\n", forceQuotes = false } = options;
  let csv = "";
  for (const group of inGroups(lines)) {
    const texts = group.flatMap((fields) => fields.map(fieldText));
    const spelled = forceQuotes ? texts.map((text) => inQuotes(text, quote)) : csvFields(texts, separator, quote);
    let at = 0;
    for (const fields of group) {
      const cells = fields.map((field, index) => (field === null && !forceQuotes ? "" : spelled[at + index]));
      at += fields.length;
      const length = cells.reduce((sum, text) => sum + text.length, Math.max(0, cells.length - 1) + lineEnd.length);
      if (csv.length + length > constants.MAX_STRING_LENGTH) throw tooLong();
      csv += cells.join(separator) + lineEnd;
    }
  }
  return csv;
}

/** Lines are quoted a group at a time, since that crosses into native code. */
function* inGroups(lines: Iterable<readonly unknown[]>): Generator<(readonly unknown[])[]> {
  let group: (readonly unknown[])[] = [];
  let size = 0;
  for (const fields of lines) {
    group.push(fields);
    for (const field of fields) size += typeof field === "string" ? 1 + field.length : 1;
    if (size < GROUP_CHARACTERS) continue;
    yield group;
    [group, size] = [[], 0];
  }
  yield group;
}

function fieldText(field: unknown): string {
  if (field === null) return "";
  if (Object.is(field, -0)) return "-0";
  if (field instanceof Date && !Number.isNaN(field.getTime())) return field.toISOString();
  if (hasFaithfulText(field)) return String(field);
  throw new RowfeedError("INVALID_DATA", `A CSV cell cannot hold ${quoted(field)}. Turn it into a string first.`);
}

/** True of primitives, and of objects such as a URL or a big decimal that say how they are written. */
function hasFaithfulText(field: unknown): boolean {
  if (typeof field !== "object" || field === null) return typeof field !== "function" && typeof field !== "symbol";
  if (Array.isArray(field) || isTypedArray(field) || field instanceof Date) return false;
  return typeof field.toString === "function" && field.toString !== Object.prototype.toString;
}

function tooLong(): RowfeedError {
  return new RowfeedError(
    "LIMIT_EXCEEDED",
    `The CSV would be longer than the ${constants.MAX_STRING_LENGTH} characters that a string can hold. ` +
      'Use serialize(table, { format: "csv" }), which has no such cap, and then writeTo(path) on its result.',
  );
}
