import { quote } from "../../../base/errors.js";
import { phrase, theOption } from "../../../base/phrase.js";
import { plainValue } from "../../plain-value.js";
import type { RowSegment } from "../../segment.js";
import { blocksOf } from "../bytes/chunks.js";
import type { Lookahead } from "../bytes/lookahead.js";
import { numberedNames } from "../csv/columns.js";
import type { OpenFile } from "../open-file.js";
import { type JsonRow, rowParser } from "./parse-row.js";
import { RowSplitter } from "./row-splitter.js";

interface Block {
  readonly rows: JsonRow[];
  readonly lines: number[];
}

const isNested = (value: unknown): value is object => typeof value === "object" && value !== null;

/** JSON Lines or one JSON array, a block of rows at a time. */
export async function* readJson(text: Lookahead, file: OpenFile): AsyncGenerator<RowSegment> {
  let headers: readonly string[] | undefined;
  let isFirst = true;
  for await (const { rows, lines } of parseBlocks(text, file)) {
    if (isFirst) headers = takeHeaders({ rows, lines }, file);
    isFirst = false;
    rows.forEach(flatten);
    yield { kind: "rows", rows, headers, file: file.name, lineOf: (index) => lines[index] };
  }
}

/** The first block has two rows unless the file has fewer. None is empty. */
async function* parseBlocks(text: Lookahead, file: OpenFile): AsyncGenerator<Block> {
  const splitter = new RowSplitter(file, file.layout.format === "json", (file.options.skipLines ?? 0) + 1);
  const parse = rowParser(file);
  let block: Block = { rows: [], lines: [] };
  let count = 0;
  for await (const bytes of blocksOf(text)) {
    for (const row of splitter.add(bytes)) {
      block.rows.push(parse(row));
      block.lines.push(row.line);
      count++;
    }
    if (count < 2 || block.rows.length === 0) continue;
    yield block;
    block = { rows: [], lines: [] };
  }
  splitter.end();
  if (count === 1 && file.layout.format === "jsonl") refuseWrappedTable(block.rows[0], file);
  if (block.rows.length > 0) yield block;
}

/** A lone object such as {"data": [...]} holds a table rather than being a row. */
function refuseWrappedTable(row: JsonRow, file: OpenFile): void {
  if (file.options.format !== undefined) return;
  const entries = Object.entries(row);
  const allNested = entries.every(([, value]) => isNested(value));
  const holder = entries.find(([, value]) => allNested || (Array.isArray(value) && isNested(value[0])));
  if (holder === undefined) return;
  const found = `The file is one JSON object with data nested under ${quote(holder[0])}, not a list of rows.`;
  const remedy = phrase`Write the rows as an array or as JSON Lines. If it is one row, set ${theOption("format")} to "jsonl".`;
  throw file.error("UNSUPPORTED_FORMAT", phrase`${found} ${remedy}`);
}

/** The names for rows that are arrays. A header row is taken out of `block`. */
function takeHeaders({ rows, lines }: Block, file: OpenFile): readonly string[] | undefined {
  const { header, headers } = file.options;
  const [first, second] = rows;
  if (!Array.isArray(first)) return headers;
  const allText = (row: JsonRow = []): boolean => Object.values(row).every((value) => typeof value === "string");
  file.layout.header = header ?? (headers === undefined && allText(first));
  if (!file.layout.header) return headers ?? numberedNames(first.length);
  if (header === undefined && allText(second)) {
    file.guessed(phrase`This row is read as the header. If it is data, set ${theOption("header", false)}.`, lines[0]);
  }
  rows.shift();
  lines.shift();
  return headers ?? first.map((name) => String(name ?? ""));
}

function flatten(row: JsonRow): void {
  const cells = row as Record<string, unknown>;
  for (const key in cells) if (isNested(cells[key])) cells[key] = plainValue(cells[key]);
}
