import { quote } from "../../../base/errors.js";
import { optionNamed, phrase, theOption } from "../../../base/phrase.js";
import { positionalName } from "../../../schema/names.js";
import { SKIP_REMEDY } from "../../bad-rows.js";
import type { OpenFile } from "../open-file.js";
import { type SampleRow, usedWidth } from "./header.js";
import { usualWidth } from "./outline.js";

/** The names of columns that the file leaves unnamed. */
export const numberedNames = (count: number): string[] =>
  Array.from({ length: count }, (_, index) => positionalName(index));

/** A name for each column. Empty fields at the end of every row are no column. */
export function columnNames(header: SampleRow | undefined, body: readonly SampleRow[], file: OpenFile): string[] {
  const { headers, trailingSeparator, padShortRows, badRows } = file.options;
  const widthOf = (row: SampleRow): number => (trailingSeparator === false ? row.width : usedWidth(row.fields));
  const widest = Math.max(1, ...body.map(widthOf));
  if (header === undefined) {
    const width = badRows === "skip" ? usualWidth(body.map((row) => row.width)) : body[0].width;
    return headers?.slice() ?? numberedNames(padShortRows ? widest : Math.min(widest, width));
  }
  const names = header.fields.slice(0, Math.max(widthOf(header), widest));
  if (hasRowNames(header, body, file)) {
    const guess = "The header is one name short, so the first column is read as row names, as R writes them.";
    if (headers === undefined)
      file.guessed(phrase`${guess} To name every column, set ${theOption("headers")}.`, header.line);
    names.unshift("row.names");
  }
  if (headers !== undefined && headers.length !== names.length) {
    const message = phrase`${optionNamed("headers")} has ${headers.length} names, but the header has ${names.length}.`;
    throw file.error("INVALID_OPTION", message, header.line);
  }
  return headers?.slice() ?? names;
}

function hasRowNames(header: SampleRow, body: readonly SampleRow[], file: OpenFile): boolean {
  const isFromR = header.text.startsWith('"') || ["\t", " "].includes(file.layout.separator as string);
  return (
    isFromR &&
    header.width > 1 &&
    body.length > 1 &&
    body.every((row) => row.width === header.width + 1) &&
    body.some((row) => row.fields[header.width] !== "") &&
    new Set(body.map((row) => row.fields[0])).size === body.length
  );
}

/** Refuses a table whose very first row is too long, since the fault is then more likely above it. */
export function checkWidth(top: SampleRow, body: readonly SampleRow[], count: number, file: OpenFile): void {
  const next = body.find((row) => row !== top);
  if (next === undefined || next.brokenQuote || usedWidth(next.fields) <= count) return;
  if (file.options.badRows === "skip" && body.some((row) => row !== top && row.width === count)) return;
  const found = `The row has ${next.width} fields, but the table has ${count} ${count === 1 ? "column" : "columns"}`;
  const remedy = phrase`If line ${top.line} is a title, set ${theOption("skipLines")}. If ${quote(file.layout.separator)} belongs to the values, quote them or set ${theOption("separator")}.`;
  throw file.error("INVALID_DATA", phrase`${found}. ${remedy} ${SKIP_REMEDY}`, next.line);
}

/** Whether spaces around fields are padding: one after every separator, or enough to line the columns up. */
export function isPadded(rows: readonly SampleRow[], body: readonly SampleRow[], separator: string): boolean {
  const spacedThroughout = (some: readonly SampleRow[]): boolean =>
    some.some((row) => row.spaced > 0) && some.every((row) => row.tight === 0);
  if (spacedThroughout(rows) || (body.length > 1 && spacedThroughout(body))) return true;
  const lastSeparator = ({ text }: SampleRow): number => text.lastIndexOf(separator);
  const hasPadding = ({ text, spaced }: SampleRow): boolean => spaced > 0 || text.includes(` ${separator}`);
  const isAligned = rows.every((row) => lastSeparator(row) === lastSeparator(rows[0]));
  return body.length > 1 && isAligned && rows.filter(hasPadding).length > 1;
}
