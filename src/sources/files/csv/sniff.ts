import { LIMITS } from "../../../base/limits.js";
import { phrase, theOption } from "../../../base/phrase.js";
import type { Dialect } from "../../../native/scanner.js";
import type { DecimalMark } from "../../../schema/schema.js";
import { splitRecords } from "../../delimited/split.js";
import type { TextSegment } from "../../segment.js";
import { CR, LF } from "../bytes/lines.js";
import type { Lookahead } from "../bytes/lookahead.js";
import type { OpenFile } from "../open-file.js";
import { decimalMark } from "./cells.js";
import { checkWidth, columnNames, isPadded } from "./columns.js";
import { checkFirstRow, hasHeader, isUnlikeData, type SampleRow, tableStart, usedWidth } from "./header.js";
import { type Sample, textOf } from "./outline.js";
import {
  bySpaces,
  type Candidate,
  candidate,
  checkOneColumn,
  chooseCandidate,
  plausibleCandidates,
} from "./separator.js";

const FIRST_SAMPLE_BYTES = 64 * 1024;
/** A sample grows to this size for the sake of `ENOUGH_ROWS`, and further only to hold its first row. */
const AMPLE_BYTES = 4 * 2 ** 20;
const ENOUGH_ROWS = 12;

/** What the start of delimited text shows. */
export interface Sniffed extends Pick<TextSegment, "dialect" | "headers" | "headerRow"> {
  /** The mark that the numbers show. */
  readonly decimal: DecimalMark | undefined;
  readonly header: boolean;
  /** Of the header, or else of the first row. */
  readonly topLine: number;
  /** The first line that is neither title nor header. */
  readonly bodyLine: number;
  readonly lineEnd: "LF" | "CRLF" | "CR" | undefined;
}

/** Looks at `text`, which starts at `firstLine`, and leaves it unread. */
export async function sniff(
  text: Lookahead,
  firstLine: number,
  given: string | undefined,
  file: OpenFile,
): Promise<Sniffed> {
  const { sample, candidates } = await takeSample(text, firstLine, given, file);
  let chosen = given === undefined ? chooseCandidate(candidates, sample, file) : candidates[0];
  let rows = tableRows(sample, chosen, file);
  if (given === undefined && isOneColumn(rows, chosen, file)) {
    file.guessed(
      phrase`The file is read as one column. If this line is a title, set ${theOption("skipLines")}.`,
      rows[0].line,
    );
    chosen = candidate(sample, ",", file.options);
    rows = tableRows(sample, chosen, file);
  } else if (given === undefined && chosen.width === 1) {
    checkOneColumn(sample, chosen, file);
  }
  file.layout.separator = chosen.separator;
  return describe(sample, chosen, rows, file);
}

async function takeSample(text: Lookahead, firstLine: number, given: string | undefined, file: OpenFile) {
  for (let size = FIRST_SAMPLE_BYTES; ; size *= 4) {
    const bytes = await text.peek(size);
    const sample: Sample = { bytes, isWhole: bytes.length < size, firstLine };
    if (sample.isWhole || bytes.includes(LF) || bytes.includes(CR)) {
      const candidates =
        given === undefined
          ? plausibleCandidates(sample, file)
          : [given === " " ? bySpaces(sample, file.options) : candidate(sample, given, file.options)];
      const rowCount = candidates[0].table.length;
      if (rowCount >= (sample.isWhole || size >= AMPLE_BYTES ? 1 : ENOUGH_ROWS)) return { sample, candidates };
      if (sample.isWhole) throw file.emptyError();
    }
    if (size >= LIMITS.rowBytes) {
      const message = `The first row is longer than the limit of ${LIMITS.rowBytes} bytes. Is a quote never closed?`;
      throw file.error("LIMIT_EXCEEDED", message, firstLine);
    }
    await file.run.checkpoint();
  }
}

/** The first rows of the table, from its header on. */
function tableRows(sample: Sample, chosen: Candidate, file: OpenFile): SampleRow[] {
  const { records, quote, width } = chosen;
  const rows = records.map((record): SampleRow => {
    if (record.width > LIMITS.columns) {
      throw file.error("LIMIT_EXCEEDED", `The row has more than ${LIMITS.columns} fields, the limit.`, record.line);
    }
    const dialect: Dialect = { ...dialectOf(chosen), quote: record.brokenQuote ? "" : quote, trim: true };
    const [fields = []] = splitRecords(sample.bytes.subarray(record.start, record.end), dialect);
    return { ...record, text: textOf(sample, record), fields: fields.map((field) => field ?? "") };
  });
  return rows.slice(tableStart(rows, width, file));
}

/** A lone name over values such as a;b is a valid file with commas, and that reading loses nothing. */
const isOneColumn = ([top]: readonly SampleRow[], { separator, width }: Candidate, file: OpenFile): boolean =>
  top.width === 1 && width > 1 && separator !== "," && !top.text.includes(",") && !file.options.padShortRows;

const dialectOf = ({ separator, quote, escape: escapeMark, aligned }: Candidate): Dialect => ({
  syntax: "csv",
  separator,
  quote,
  escape: escapeMark,
  aligned,
});

function describe(sample: Sample, chosen: Candidate, rows: readonly SampleRow[], file: OpenFile): Sniffed {
  const { options } = file;
  const [top] = rows;
  const afterHeader = rows.slice(1 + (options.skipAfterHeader ?? 0));
  const header = hasHeader([top, ...afterHeader], file);
  const body = header ? afterHeader : rows;
  const dialect = {
    ...dialectOf(chosen),
    trim: options.trim ?? (chosen.aligned || isPadded(rows, body, chosen.separator)),
  };
  const headers = columnNames(header ? asHeader(sample, top, dialect, file) : undefined, body, file);
  checkWidth(top, body, headers.length, file);
  if (header) checkFirstRow(body, file);
  const isLong = (row: SampleRow): boolean => row.width > headers.length;
  const trailingSeparator = options.trailingSeparator ?? (isLong(top) || (body.length > 0 && body.every(isLong)));
  const { padShortRows, keepEmptyRows = file.request.accountsForRows } = options;
  const names = top.fields.slice(0, usedWidth(top.fields));
  const startsBlank = keepEmptyRows && top.start === chosen.records[0].start && headers.length > 1;
  return {
    dialect: { ...dialect, trailingSeparator, padShortRows, keepEmptyRows },
    headers,
    headerRow: header && isUnlikeData(top, body) ? names : undefined,
    decimal: decimalMark(body.map((row) => row.fields)),
    header,
    topLine: top.line,
    bodyLine: header ? top.line + top.text.split(/\r\n|\r|\n/).length : startsBlank ? sample.firstLine : top.line,
    lineEnd: lineEndOf(sample.bytes.subarray(top.start, top.end)),
  };
}

function asHeader(sample: Sample, row: SampleRow, dialect: Dialect, file: OpenFile): SampleRow {
  if (row.brokenQuote) {
    const remedy = phrase`If quotes mean nothing in this file, set ${theOption("quote")} to "".`;
    throw file.error(
      "INVALID_DATA",
      phrase`A quote in the header is never closed, or text follows it. ${remedy}`,
      row.line,
    );
  }
  if (file.options.trim !== false) return row;
  const [fields] = splitRecords(sample.bytes.subarray(row.start, row.end), dialect);
  return { ...row, fields: fields.map((field) => field ?? "") };
}

function lineEndOf(line: Buffer): Sniffed["lineEnd"] {
  if (line.at(-1) === LF) return line.at(-2) === CR ? "CRLF" : "LF";
  return line.at(-1) === CR ? "CR" : undefined;
}
