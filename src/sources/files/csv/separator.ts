// Guesses the separator and the quote: the ones under which the most records have the same number of fields.

import { quote } from "../../../base/errors.js";
import { phrase, theOption } from "../../../base/phrase.js";
import { parseTime } from "../../../schema/time-notation.js";
import { BACKSLASH } from "../../delimited/escape.js";
import type { OpenFile } from "../open-file.js";
import type { FileOptions } from "../options.js";
import { afterComments, type Outline, outline, type Punctuation, type Sample, textOf, usualWidth } from "./outline.js";

const SEPARATORS = [",", ";", "\t", "|"];

/** A sample, cut by one choice of punctuation. */
export interface Candidate extends Punctuation {
  readonly records: readonly Outline[];
  /** Those below any comments. */
  readonly table: readonly Outline[];
  readonly width: number;
  /** The share of `table` that has `width` fields and sound quotes. */
  readonly fit: number;
}

/** The sample as `separator` cuts it, with the quote and the escape that are given, or else suit it best. */
export function candidate(sample: Sample, separator: string, options: FileOptions, aligned = false): Candidate {
  const quote = options.quote ?? likelyQuote(sample, separator);
  const given = options.escape === "" || options.escape === quote ? undefined : options.escape;
  const plain = cutBy(sample, { separator, quote, escape: given, aligned });
  if (!mayHaveEscapes(plain, options) || !sample.bytes.includes(BACKSLASH + quote)) return plain;
  const escaped = cutBy(sample, { separator, quote, escape: BACKSLASH, aligned });
  const isBroken = ({ table, width }: Candidate): boolean => table.some((row) => row.brokenQuote || row.width > width);
  return isBroken(plain) && !escaped.table.some((row) => row.brokenQuote) && escaped.fit > plain.fit ? escaped : plain;
}

export const mayHaveEscapes = ({ separator, quote }: Punctuation, options: FileOptions): boolean =>
  options.escape === undefined && ![separator, quote].includes(BACKSLASH) && quote !== "";

function cutBy(sample: Sample, punctuation: Punctuation): Candidate {
  const records = outline(sample, punctuation);
  const table = afterComments(sample, records);
  const width = usualWidth(table.map((record) => record.width).filter((count) => count > 1));
  const points = ({ brokenQuote, strayQuote }: Outline): number => (brokenQuote ? 0.25 : strayQuote ? 0.75 : 1);
  const total = table.reduce((sum, record) => sum + (record.width === width ? points(record) : 0), 0);
  return { ...punctuation, records, table, width, fit: total / Math.max(1, table.length) };
}

/** Apostrophes are quotes only where they enclose the first line's fields. */
function likelyQuote({ bytes }: Sample, separator: string): string {
  if (separator === '"') return "";
  if (bytes[0] !== 0x27) return '"';
  const [line] = bytes.toString("latin1", 0, 4096).split(/[\r\n]/, 1);
  return line.includes(`'${separator}'`) || line.includes(`'${separator} '`) ? "'" : '"';
}

/** The candidates that make a table of the sample, best first; failing those, the one that leaves it a single column. */
export function plausibleCandidates(sample: Sample, file: OpenFile): Candidate[] {
  const candidateFor = (separator: string): Candidate => candidate(sample, separator, file.options);
  const candidates = SEPARATORS.filter((mark) => mark !== file.options.quote && sample.bytes.includes(mark))
    .map(candidateFor)
    .filter(({ width, fit, table }) => width > 1 && (fit >= 0.4 || table[0].width > 1))
    .sort((a, b) => b.fit - a.fit || b.width - a.width);
  // A first row with none of the usual separators may head columns of numbers with decimal commas.
  const spaced = candidates.every(({ table }) => table[0].width === 1)
    ? spaceSeparated(sample, file.options)
    : undefined;
  if (spaced !== undefined && (candidates.length === 0 || hasWideGaps(sample, spaced))) return [spaced];
  return candidates.length > 0 ? candidates : [candidateFor(",")];
}

const isTime = (text: string): boolean => parseTime(text, { order: "dmy", shortYears: true }) !== undefined;

const isEven = ({ table, width }: Candidate): boolean =>
  width > 1 && table.length > 1 && table.slice(1).every((record) => record.width === width);

const hasWideGaps = (sample: Sample, { table }: Candidate): boolean =>
  2 * table.filter((record) => /\S(\s{2,}|\t)\S/.test(textOf(sample, record))).length >= table.length;

/** Each space separates, unless only runs of them make a table of named columns. */
export function bySpaces(sample: Sample, options: FileOptions): Candidate {
  const single = candidate(sample, " ", options);
  const hasEmptyName = single.table.length > 0 && /\p{L} {2,}\p{L}/u.test(textOf(sample, single.table[0]));
  if (options.trim === false || options.padShortRows || (isEven(single) && !hasEmptyName)) return single;
  const aligned = candidate(sample, " ", options, true);
  const fits = isEven(aligned) || (aligned.width > 1 && !isEven(single) && aligned.fit > single.fit);
  return fits ? aligned : single;
}

/** One column of text has spaces too. So it takes quoted names, as R writes them, wide gaps, or columns of numbers. */
function spaceSeparated(sample: Sample, options: FileOptions): Candidate | undefined {
  if (!sample.bytes.includes(" ")) return undefined;
  const spaced = bySpaces(sample, options);
  const { table, width } = spaced;
  if (width < 2 || table.length < 2 || !(isEven(spaced) || (hasWideGaps(sample, spaced) && spaced.fit >= 0.9)))
    return undefined;
  const [first, ...rest] = table.map((record) => textOf(sample, record));
  if (/^\s*"[^"]*" +"/.test(first)) return spaced;
  if (hasWideGaps(sample, spaced))
    return [width, width - 1].includes(table[0].width) && table[0].width > 1 ? spaced : undefined;
  const rows = rest.map((text) => (spaced.aligned ? text.trim().split(/ +/) : text.split(" ")));
  const numberColumns = rows[0].filter((_, column) => rows.every((row) => /^[-+\d.eE]*$/.test(row[column]))).length;
  return table[0].width === width && (numberColumns === width || (numberColumns > 0 && width > 2 && !isTime(rest[0])))
    ? spaced
    : undefined;
}

/** Warns where a file that is read as one column might be several, set apart by spaces. */
export function checkOneColumn(sample: Sample, chosen: Candidate, file: OpenFile): void {
  if (chosen.table.length < 2 || !textOf(sample, chosen.table[0]).trim().includes(" ")) return;
  const spaced = candidate(sample, " ", file.options, true);
  if (
    !hasWideGaps(sample, chosen) &&
    !(isEven(spaced) && spaced.table[0].width === spaced.width && hasNumber(sample, spaced))
  )
    return;
  const remedy = phrase`If spaces set its columns apart, set ${theOption("separator")} to a space, and quote any value that has one.`;
  file.guessed(phrase`The file is read as one column. ${remedy}`);
}

const hasNumber = (sample: Sample, { table }: Candidate): boolean =>
  table
    .slice(1)
    .every((record) => /(^| )[-+]?[\d.]+( |$)/.test(textOf(sample, record)) && !isTime(textOf(sample, record)));

/** The best of `candidates`. Where two fit equally well, and nothing else tells them apart, the user must choose. */
export function chooseCandidate(candidates: readonly Candidate[], sample: Sample, file: OpenFile): Candidate {
  const tied = candidates.filter(({ fit }) => fit === candidates[0].fit);
  const [widest, next] = tied;
  if (widest.separator === " " && !textOf(sample, widest.table[0]).startsWith('"')) {
    file.guessed(
      phrase`Spaces are read as separators. If the file has one column, set ${theOption("separator")} to a comma.`,
    );
  }
  if (next === undefined) return widest;
  // Tabs are all but unknown inside values.
  const tabs = tied.find(({ separator }) => separator === "\t");
  if (tabs) return tabs;
  const both = `The rows split evenly at both ${quote(widest.separator)} and ${quote(next.separator)}.`;
  const other = tied.find(({ separator }) => separator !== ",");
  const commasAreDecimal = widest.table.slice(-20).every((record, index, { length }) => {
    const isHeader = index === 0 && length > 1;
    return isHeader || !/(?<!\d),|,(?!\d)|,\d+[,.]\d/.test(textOf(sample, record));
  });
  const hasCommas = tied.some(({ separator }) => separator === ",");
  const chosen = hasCommas && commasAreDecimal ? other : widest.width >= 2 * next.width ? widest : undefined;
  if (chosen === undefined)
    throw file.error("AMBIGUOUS_DATA", phrase`${both} Choose one with ${theOption("separator")}.`);
  file.guessed(
    phrase`${both} It is read with ${quote(chosen.separator)}. If that is wrong, set ${theOption("separator")}.`,
  );
  return chosen;
}
