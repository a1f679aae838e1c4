import { quote } from "../../../base/errors.js";
import { phrase, theOption } from "../../../base/phrase.js";
import { SKIP_REMEDY } from "../../bad-rows.js";
import { unwrapped } from "../../extended-json.js";
import { isNested } from "../../plain-value.js";
import type { RowSegment } from "../../segment.js";
import { blocksOf } from "../bytes/chunks.js";
import type { Lookahead } from "../bytes/lookahead.js";
import { numberedNames } from "../csv/columns.js";
import type { OpenFile } from "../open-file.js";
import { type JsonRow, rowParser } from "./parse-row.js";
import { RowSplitter, type RowText } from "./row-splitter.js";

/** A malformed row that is to be left out has no `row`. */
type Block = { readonly row: JsonRow | undefined; readonly line: number }[];

/** JSON Lines or one JSON array, a block of rows at a time. */
export async function* readJson(text: Lookahead, file: OpenFile): AsyncGenerator<RowSegment> {
  const badRows = file.badRows();
  let headers: readonly string[] | undefined;
  let headerRow: JsonRow | undefined;
  let kept = 0;
  let isFirst = true;
  for await (const block of parseBlocks(text, file, badRows !== undefined)) {
    if (isFirst) [headers, headerRow] = takeHeaders(block, file);
    isFirst = false;
    const [rows, lines]: [JsonRow[], number[]] = [[], []];
    for (const { row, line } of block) {
      const hasWrongLength = Array.isArray(row) && row.length !== headers?.length && headers !== undefined;
      if (row === undefined || (hasWrongLength && badRows)) {
        badRows?.add(line, 1, kept + rows.length);
      } else if (hasWrongLength) {
        const message = phrase`The row has ${row.length} values for ${headers?.length ?? 0} columns. Give it one for each, with null for a missing one. ${SKIP_REMEDY}`;
        throw file.error("INVALID_DATA", message, line);
      } else if (headerRow !== undefined && isSameList(row, headerRow)) {
        file.run.warn("ROWS_LEFT_OUT", "Rows that repeat the header are skipped.", { file: file.name });
      } else {
        rows.push(row);
        lines.push(line);
      }
    }
    kept += rows.length;
    yield { kind: "rows", rows, headers, file: file.name, lineOf: (index) => lines[index] };
  }
  badRows?.report();
}

const isSameList = (row: JsonRow, other: JsonRow): boolean =>
  Array.isArray(row) && Array.isArray(other) && row.length > 1 && row.every((cell, at) => cell === other[at]);

/** The first block has two sound rows unless the file has fewer. None is empty. */
async function* parseBlocks(text: Lookahead, file: OpenFile, skipsBadRows: boolean): AsyncGenerator<Block> {
  const splitter = new RowSplitter(file, file.layout.format === "json", (file.options.skipLines ?? 0) + 1);
  const parse = rowParser(file, skipsBadRows);
  let block: Block = [];
  let count = 0;
  const add = (rows: Iterable<RowText>): void => {
    for (const rowText of rows) {
      const row = parse(rowText);
      block.push({ row, line: rowText.line });
      if (row !== undefined) count++;
    }
  };
  for await (const bytes of blocksOf(text)) {
    add(splitter.add(bytes));
    if (count < 2 || block.length === 0) continue;
    yield block;
    block = [];
  }
  add(splitter.end());
  if (count === 1 && file.layout.format === "jsonl") refuseWrappedTable(block[0].row ?? {}, file);
  if (block.length > 0) yield block;
}

/** A lone object such as {"data": [...]} holds a table rather than being a row. */
function refuseWrappedTable(row: JsonRow, file: OpenFile): void {
  if (file.options.format !== undefined) return;
  const entries = Object.entries(row).map(([key, value]) => [key, unwrapped(value)] as const);
  const allNested = entries.every(([, value]) => isNested(value));
  const holder = entries.find(([, value]) => allNested || (Array.isArray(value) && isNested(value[0])));
  if (holder === undefined) return;
  const found = `The file is one JSON object with data nested under ${quote(holder[0])}, not a list of rows.`;
  const remedy = phrase`Write the rows as an array or as JSON Lines. If it is one row, set ${theOption("format")} to "jsonl".`;
  throw file.error("UNSUPPORTED_FORMAT", phrase`${found} ${remedy}`);
}

/** The names for rows that are arrays, and the header row, which is taken out of `block`. */
function takeHeaders(block: Block, file: OpenFile): [names: readonly string[] | undefined, header?: JsonRow] {
  const { header, headers } = file.options;
  const [first, second] = block.filter(({ row }) => row !== undefined);
  if (!Array.isArray(first?.row)) return [headers];
  const allText = (row: JsonRow = []): boolean => Object.values(row).every((value) => typeof value === "string");
  file.layout.header = header ?? (headers === undefined && allText(first.row));
  if (!file.layout.header) return [headers ?? numberedNames(first.row.length)];
  if (header === undefined && allText(second?.row)) {
    file.guessed(phrase`This row is read as the header. If it is data, set ${theOption("header", false)}.`, first.line);
  }
  block.splice(block.indexOf(first), 1);
  return [headers ?? first.row.map((name) => String(name ?? "")), first.row];
}
