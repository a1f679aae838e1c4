// Any source as untyped rows, for Table.from and rows(). Text stays text.
import { RowfeedError } from "../base/errors.js";
import { Feed } from "../runtime/feed.js";
import type { Run } from "../runtime/run.js";
import { rowsInBatch } from "../schema/batch.js";
import { positionalName } from "../schema/names.js";
import { Instant } from "../schema/value.js";
import { checkIntact, valueAt } from "./columns/column-values.js";
import { BlockReader } from "./delimited/block-reader.js";
import { type Fields, splitBlock } from "./delimited/split.js";
import { warnOfEmptyRows } from "./delimited/syntax-error.js";
import { openSource, type Source } from "./open.js";
import { sameNames, shapeOf } from "./row-shapes.js";
import type { RowView } from "./row-view.js";
import { type ColumnSegment, EVERY_COLUMN, type RowSegment, type TextSegment } from "./segment.js";

/** Rows that have the same names. They are the caller's to keep. There may be none, to tell the names alone. */
export interface UntypedRows {
  readonly headers: RowView["headers"];
  readonly rows: unknown[][];
}

/** `headers` names rows that are arrays. */
export async function* readUntypedRows(
  source: Source,
  run: Run,
  headers?: readonly string[],
): AsyncGenerator<UntypedRows, void> {
  const opened = await openSource(source, run);
  const missing = new Set<unknown>(opened.defaults?.missing);
  for await (const segment of opened.segments(EVERY_COLUMN)) {
    const blocks =
      segment.kind === "text"
        ? textRows(segment, run)
        : segment.kind === "rows"
          ? copiedRows(segment, run, headers)
          : columnRows(segment);
    for await (const records of blocks) {
      await run.checkpoint();
      if (missing.size > 0) for (const row of records.rows) blankMissing(row, missing);
      yield records;
    }
  }
}

function blankMissing(row: unknown[], missing: ReadonlySet<unknown>): void {
  for (const [at, value] of row.entries())
    if (missing.has(typeof value === "number" ? String(value) : value)) row[at] = null;
}

async function* textRows(segment: TextSegment, run: Run): AsyncGenerator<UntypedRows, void> {
  const { headers, dialect, file, decode } = segment;
  const width = headers.length;
  const blocks = new BlockReader(segment, run);
  const decoded = (text: string | null, field: number): unknown => (decode && text ? decode(text, field) : text);
  const asRow = (fields: Fields): unknown[] =>
    decode || fields.length !== width ? headers.map((_, field) => decoded(fields[field] ?? null, field)) : fields;
  const nextBlock = () => blocks.next(rowsInBatch(width, false));
  let emptyRows = 0;
  yield { headers, rows: [] };
  for (let block = await nextBlock(); block; block = await nextBlock()) {
    const split = splitBlock(block, dialect, file, width);
    emptyRows += split.emptyRows;
    blocks.release(block);
    yield { headers, rows: split.rows.map(asRow) };
  }
  warnOfEmptyRows(emptyRows, segment, run);
}

function* columnRows(segment: ColumnSegment): Generator<UntypedRows, void> {
  const { columns, rowCount } = segment;
  const headers = columns.map(({ name }) => name);
  const step = rowsInBatch(headers.length, false);
  for (let from = 0; from === 0 || from < rowCount; from += step) {
    checkIntact(segment);
    const rows = Array.from({ length: Math.min(step, rowCount - from) }, (_, offset) =>
      columns.map((column) => plainValue(valueAt(column, from + offset))),
    );
    yield { headers, rows };
  }
}

/** A time becomes a Date, or ISO text where a Date would add a zone or lose microseconds. */
function plainValue(value: unknown): unknown {
  if (!(value instanceof Instant)) return value === undefined || Number.isNaN(value) ? null : value;
  return value.kind === "localTimestamp" || !Number.isInteger(value.milliseconds) ? String(value) : value.toDate();
}

async function* copiedRows(
  segment: RowSegment,
  run: Run,
  given: readonly string[] | undefined,
): AsyncGenerator<UntypedRows, void> {
  let arrayHeaders = segment.headers ?? given;
  const blocks: UntypedRows[] = arrayHeaders ? [{ headers: arrayHeaders, rows: [] }] : [];
  const add = (row: unknown, position: number): boolean => {
    const place = () => ({
      file: segment.file,
      line: segment.lineOf?.(position),
      row: segment.file ? undefined : position + 1,
    });
    const shape = shapeOf(row, place);
    if (shape === undefined) return true;
    const fields = Array.from(shape.fields);
    if (shape.headers === undefined) arrayHeaders ??= fields.map((_, at) => positionalName(at));
    const headers = shape.headers ?? arrayHeaders ?? [];
    if (fields.length !== headers.length) {
      throw new RowfeedError(
        "INVALID_DATA",
        `The row has ${fields.length} values for ${headers.length} names.`,
        place(),
      );
    }
    const last = blocks.at(-1);
    if (last !== undefined && sameNames(last.headers, headers)) last.rows.push(fields);
    else blocks.push({ headers: [...headers], rows: [fields] });
    return (position + 1) % rowsInBatch(fields.length, false) !== 0;
  };
  const feed = new Feed(segment.rows, run);
  try {
    while (!feed.done) {
      await feed.fill({ add });
      yield* blocks.splice(0);
    }
  } finally {
    await feed.close();
  }
}
