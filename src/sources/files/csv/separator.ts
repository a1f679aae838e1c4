// Guesses the separator and the quote: the ones under which the most records have the same number of fields.

import { quote } from "../../../base/errors.js";
import { phrase, theOption } from "../../../base/phrase.js";
import type { OpenFile } from "../open-file.js";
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

export function candidate(sample: Sample, separator: string, givenQuote: string | undefined): Candidate {
  const punctuation = { separator, quote: givenQuote ?? likelyQuote(sample, separator) };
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
  const candidateFor = (separator: string): Candidate => candidate(sample, separator, file.options.quote);
  const candidates = SEPARATORS.filter((mark) => mark !== file.options.quote && sample.bytes.includes(mark))
    .map(candidateFor)
    .filter(({ width, fit, table }) => width > 1 && (fit >= 0.4 || table[0].width > 1))
    .sort((a, b) => b.fit - a.fit || b.width - a.width);
  if (candidates.length > 0) return candidates;
  const spaced = sample.bytes.includes(" ") ? candidateFor(" ") : undefined;
  return [spaced !== undefined && isSpaceSeparated(sample, spaced) ? spaced : candidateFor(",")];
}

/** One column of text has spaces too, so only quoted names, as R writes them, or rows of numbers count. */
function isSpaceSeparated(sample: Sample, { table, width }: Candidate): boolean {
  const [first, ...rest] = table;
  if (rest.length === 0 || width < 2 || rest.some((record) => record.width !== width)) return false;
  if (/^"[^"]*" "/.test(textOf(sample, first))) return true;
  return first.width === width && rest.every((record) => /^[-+\d.eE ]+$/.test(textOf(sample, record)));
}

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
