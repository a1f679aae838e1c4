// Finds where the table starts, and whether it starts with names. Whatever might have been data is left out aloud.

import { quote } from "../../../base/errors.js";
import type { Wording } from "../../../base/phrase.js";
import { phrase, theOption } from "../../../base/phrase.js";
import { positionalName } from "../../../schema/names.js";
import type { OpenFile } from "../open-file.js";
import { type Cells, contrast, isWord, numbersAreNames, recurs } from "./cells.js";
import type { Outline } from "./outline.js";

/** One of the first records, with its fields trimmed. */
export interface SampleRow extends Outline {
  readonly text: string;
  readonly fields: Cells;
}

/** How many fields there are up to the last that is not empty. */
export const usedWidth = (fields: Cells): number => fields.findLastIndex((field) => field !== "") + 1;

const filledCount = ({ fields }: SampleRow): number => fields.filter((field) => field !== "").length;
const isComment = ({ text }: SampleRow): boolean => text.startsWith("#");
const fieldsOf = (rows: readonly SampleRow[]): Cells[] => rows.map((row) => row.fields);

/** Whether the first of `rows` is all names, over columns of which some hold numbers, dates or booleans. */
function standsOut(rows: readonly SampleRow[]): boolean {
  const [first, ...below] = fieldsOf(rows);
  const found = contrast(first, below);
  return found.alike.length === 0 ? found.labels > 0 : numbersAreNames(first, below, found);
}

/** The index of the table's first row, below any comments and title. Most rows have `width` fields. */
export function tableStart(rows: readonly SampleRow[], width: number, file: OpenFile): number {
  if (file.options.skipLines !== undefined) return 0;
  const used = Math.max(1, ...rows.map((row) => (row.width === width ? usedWidth(row.fields) : 0)));
  const isNarrow = (row: SampleRow): boolean => {
    const lacksOnlyFirstName = row.fields[0] === "" && filledCount(row) === used - 1;
    return row.width < used || (2 * filledCount(row) <= used && !lacksOnlyFirstName);
  };
  const belowComments = commentCount(rows, (row) => row.width <= width && !isNarrow(row));
  const belowTitle = rows.findIndex((row, index) => index >= belowComments && !isNarrow(row));
  const hasTitle =
    belowTitle > belowComments &&
    file.options.header !== false &&
    isTitle(rows.slice(belowComments, belowTitle), rows.slice(belowTitle));
  const start = hasTitle ? belowTitle : belowComments;
  const doubtful = rows.slice(0, start).find((row) => !isComment(row) || (used > 1 && !isNarrow(row)));
  if (doubtful) {
    const guess = `The table seems to start at line ${rows[start].line}, so ${quote(doubtful.text)} is left out as a title.`;
    file.guessed(phrase`${guess} If that is wrong, set ${theOption("skipLines")}.`, doubtful.line);
  }
  if (!hasTitle && belowTitle > start && mayBePaddedTitle(rows[start], rows[belowTitle], file)) {
    file.guessed(
      phrase`This line names few of the columns. If it is a title, set ${theOption("skipLines")}.`,
      rows[start].line,
    );
  }
  return start;
}

const mayBePaddedTitle = (row: SampleRow, next: SampleRow, file: OpenFile): boolean =>
  file.options.header !== false && row.width === next.width && next.fields.every(isWord);

/** A line that starts with # and fits the table is a comment only if a clear header follows. */
function commentCount(rows: readonly SampleRow[], fits: (row: SampleRow) => boolean): number {
  const first = rows.findIndex((row) => !isComment(row));
  if (first === 0 || (first > 0 && standsOut(rows.slice(first)))) return first;
  const end = first < 0 ? rows.length - 1 : first;
  return rows.slice(0, end).findLastIndex((row) => !fits(row)) + 1;
}

function isTitle(title: readonly SampleRow[], table: readonly SampleRow[]): boolean {
  if (standsOut(table)) return true;
  const [names, ...below] = fieldsOf(table);
  if (below.length === 0 || !names.every((name) => name === "" || isWord(name)) || recurs(names, below)) return false;
  const isSetApart = table[0].start > title[title.length - 1].end;
  const isSentence = (row: SampleRow): boolean => filledCount(row) === 1 && /\S \S/.test(row.text);
  return isSetApart || (names.length > 2 && title.every(isSentence));
}

const differs = (row: Cells, names: Cells): boolean =>
  row.some((cell, column) => cell.replace(/^\ufeff/, "") !== names[column]);

/** Whether a row that equals the header can only be the header again. Among words, a name may be a value too. */
export function isUnlikeData(header: SampleRow, body: readonly SampleRow[]): boolean {
  const { fields: names } = header;
  const others = body.filter(({ fields }) => differs(fields, names));
  if (usedWidth(names) > 0 && others.length > 0 && standsOut([header, ...others])) return true;
  const isValueToo = (name: string, column: number): boolean =>
    name !== "" && others.some(({ fields }) => fields[column] === name);
  return filledCount(header) > 1 && !names.some(isValueToo);
}

/** Whether the first of `rows` holds names. */
export function hasHeader(rows: readonly SampleRow[], file: OpenFile): boolean {
  const { header, headers } = file.options;
  if (header !== undefined) return header;
  const [first, ...others] = fieldsOf(rows);
  // A header may come again, where files were joined.
  const differing = others.filter((row) => differs(row, first));
  const below = first.every(isWord) && differing.length > 0 ? differing : others;
  const doubt = (guess: Wording, isHeader: boolean): boolean => {
    file.guessed(phrase`${guess} If that is wrong, set ${theOption("header", !isHeader)}.`, rows[0].line);
    return isHeader;
  };
  if (headers !== undefined) {
    if (headers.every((name, column) => name === first[column])) return true;
    return (
      standsOut(rows) && doubt(phrase`This line seems to hold names, which ${theOption("headers")} replaces.`, true)
    );
  }
  const { fixedNames } = file.request;
  const isUnnamed = fixedNames?.every((name, column) => name === positionalName(column) && !first.includes(name));
  if (isUnnamed && below.length === 0) return false;
  const found = contrast(first, below);
  const asNames = "This line is read as the header, though it might be data.";
  if (found.alike.length === 0) {
    if (found.labels > 0) return true;
    if (!recurs(first, below)) return rows[0].text.startsWith("# ") ? doubt(asNames, true) : true;
  } else if (numbersAreNames(first, below, found)) {
    return found.labels > 0 || doubt(asNames, true);
  } else if (found.labels >= found.alike.length) {
    return doubt(asNames, true);
  }
  return doubt("This line looks like the rows below it, so the file is read as having no header.", false);
}

/** Points out a row of units or a second row of names, which would turn columns of numbers into categories. */
export function checkFirstRow(body: readonly SampleRow[], file: OpenFile): void {
  if (file.options.skipAfterHeader !== undefined || body.length < 3) return;
  const [first, ...below] = fieldsOf(body);
  const { labels, alike } = contrast(first, below);
  if (labels === 0 || alike.length > 0) return;
  const remedy = phrase`If it holds units, set ${theOption("skipAfterHeader")}. If it is the header, set ${theOption("skipLines")}.`;
  file.guessed(
    phrase`This line is read as data, though it has text where later rows have values. ${remedy}`,
    body[0].line,
  );
}
