import { RowfeedError } from "../base/errors.js";
import { notesOf } from "../formats/c50/names-file.js";
import { readCell } from "../formats/c50/spelling.js";
import { isInCsv } from "../formats/csv.js";
import { bufferBinding } from "../native/buffer.js";
import { rowsInBatch } from "../schema/batch.js";
import type { Column } from "../schema/schema.js";
import type { ColumnSegment, ColumnValues, OpenSource, Segment, TextSegment } from "../sources/segment.js";
import type { Dataset } from "./dataset.js";

/** Reads a Dataset's buffer back by its own schema. */
export function datasetSource(dataset: Dataset): OpenSource {
  if (dataset.rules.isFeatures) {
    const message = `This ${dataset.format} Dataset holds only a label and features, so it cannot be read as a table. Use its source, or a dense, csv or c50 Dataset.`;
    throw new RowfeedError("UNSUPPORTED_FORMAT", message);
  }
  dataset.buffer.read(0, 0); // Fails if it was disposed, even when there are no rows to read.
  return {
    defaults: { schema: dataset.schema },
    replayable: true,
    segments: (): Iterable<Segment> | AsyncIterable<Segment> =>
      dataset.format === "dense" ? denseSegments(dataset) : [textSegment(dataset)],
    extent: () => ({ totalRows: dataset.rowCount }),
  };
}

function textSegment({ buffer, schema, format, rules, writtenLevels }: Dataset): TextSegment {
  let offset = Buffer.byteLength(rules.header?.(schema) ?? "");
  const read = async (into: Uint8Array): Promise<number> => {
    const count = Math.min(into.length, buffer.byteLength - offset);
    await bufferBinding().readBuffer(buffer.handle, offset, into.subarray(0, count));
    offset += count;
    return count;
  };
  const isC50 = format === "c50";
  const notes = isC50 ? notesOf(schema, writtenLevels) : undefined;
  return {
    kind: "text",
    input: { read },
    dialect: { syntax: isC50 ? "c50" : "csv", separator: ",", quote: '"' },
    headers: schema.columns.filter((column) => isC50 || isInCsv(column)).map(({ name }) => name),
    firstLine: isC50 ? 1 : 2,
    decode: notes && ((text, field) => readCell(text, notes[field])),
  };
}

async function* denseSegments({ buffer, schema: { columns }, rowCount }: Dataset): AsyncGenerator<ColumnSegment, void> {
  const width = columns.length;
  const step = rowsInBatch(width, false);
  const cells = new Float32Array(step * width);
  for (let from = 0; from === 0 || from < rowCount; from += step) {
    const count = Math.min(step, rowCount - from);
    await bufferBinding().readBuffer(
      buffer.handle,
      4 * from * width,
      new Uint8Array(cells.buffer, 0, 4 * count * width),
    );
    const valuesOf = (column: Column, index: number): ColumnValues => {
      const values = new Float64Array(count);
      for (let row = 0; row < count; row++)
        values[row] = column.type === "text" ? Number.NaN : cells[row * width + index];
      return { name: column.name, values, ...meaningOf(column) };
    };
    yield { kind: "columns", rowCount: count, columns: columns.map(valuesOf) };
  }
}

const BOOLEANS = [false, true];

function meaningOf({ type, levels, local }: Column): Partial<ColumnValues> {
  if (type === "date" || type === "timestamp") return { time: local ? "localTimestamp" : type };
  return { dictionary: type === "boolean" ? BOOLEANS : levels };
}
