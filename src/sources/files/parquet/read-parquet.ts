import type { FileHandle } from "node:fs/promises";
import { type FileMetaData, parquetMetadataAsync, parquetSchema, type RowGroup, type SchemaTree } from "hyparquet";
import type { ColumnSegment, ColumnValues } from "../../segment.js";
import { randomAccess, temporaryFile } from "../bytes/spool.js";
import type { OpenFile } from "../open-file.js";
import { asyncBuffer, type ParquetColumn, type RowRange, readColumn } from "./column.js";
import { throughFile } from "./spill.js";

/** A row group that is larger than either goes through a temporary file, in runs of rows that are not. */
const SEGMENT_CELLS = 4 * 2 ** 20;
const SEGMENT_BYTES = 64 * 2 ** 20;
/** The most of one column that is decoded at once. */
const RANGE_ROWS = 2 ** 21;

/** A Parquet file, a row group at a time. */
export async function* readParquet(file: OpenFile): AsyncGenerator<ColumnSegment> {
  const disk = await randomAccess(file);
  const metadata = await parquetMetadataAsync(asyncBuffer(disk), { geoparquet: false });
  const stored = columnsOf(metadata);
  if (metadata.row_groups.every((group) => Number(group.num_rows) === 0)) {
    const columns = stored.map(({ elements }) => ({ name: elements[0].name, values: [] }));
    yield { kind: "columns", rowCount: 0, columns, file: file.name };
  }
  async function* decoded(range: RowRange): AsyncGenerator<ColumnValues> {
    for (const column of stored) {
      yield await readColumn(disk, metadata, column, range);
      await file.run.checkpoint();
    }
  }
  let handle: FileHandle | undefined;
  const spill = async (): Promise<FileHandle> => (handle ??= await temporaryFile(file));
  for (const range of rowRanges(metadata)) {
    const step = rowsInSegment(range.group);
    const fits = range.rowEnd - range.rowStart <= step;
    for await (const columns of fits ? allAtOnce(decoded(range)) : throughFile(await spill(), decoded(range), step)) {
      yield { kind: "columns", rowCount: columns[0]?.values.length ?? 0, columns, file: file.name };
    }
  }
}

async function* allAtOnce(columns: AsyncIterable<ColumnValues>): AsyncGenerator<ColumnValues[]> {
  const all: ColumnValues[] = [];
  for await (const column of columns) all.push(column);
  yield all;
}

function rowsInSegment({ num_rows, total_byte_size, columns }: RowGroup): number {
  const rows = Number(num_rows);
  return Math.ceil(Math.min(SEGMENT_CELLS / columns.length, (rows * SEGMENT_BYTES) / Number(total_byte_size)));
}

const subtree = (node: SchemaTree): SchemaTree[] => [node, ...node.children.flatMap(subtree)];

function columnsOf(metadata: FileMetaData): ParquetColumn[] {
  let chunks = 0;
  return parquetSchema(metadata).children.map((column) => {
    const nodes = subtree(column);
    const chunkCount = nodes.filter((node) => node.children.length === 0).length;
    chunks += chunkCount;
    return { elements: nodes.map((node) => node.element), firstChunk: chunks - chunkCount, chunkCount };
  });
}

function* rowRanges(metadata: FileMetaData): Generator<RowRange> {
  for (const group of metadata.row_groups) {
    const rows = Number(group.num_rows);
    for (let rowStart = 0; rowStart < rows; rowStart += RANGE_ROWS) {
      yield { group, rowStart, rowEnd: Math.min(rows, rowStart + RANGE_ROWS) };
    }
  }
}
