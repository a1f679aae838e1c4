import { type FileMetaData, parquetMetadataAsync, parquetSchema, type SchemaTree } from "hyparquet";
import type { ColumnsPart, ColumnValues } from "../../part.js";
import { randomAccess } from "../bytes/spool.js";
import type { OpenFile } from "../open-file.js";
import { asyncBuffer, type ParquetColumn, type RowRange, readColumn } from "./column.js";

/** A row group that is larger than either is read in several ranges of rows. */
const PART_CELLS = 4 * 2 ** 20;
const PART_BYTES = 64 * 2 ** 20;

/** A Parquet file, a row group at a time. */
export async function* readParquet(file: OpenFile): AsyncGenerator<ColumnsPart> {
  const disk = await randomAccess(file);
  const metadata = await parquetMetadataAsync(asyncBuffer(disk), { geoparquet: false });
  const stored = columnsOf(metadata);
  if (metadata.row_groups.every((group) => Number(group.num_rows) === 0)) {
    const columns = stored.map(({ elements }) => ({ name: elements[0].name, values: [] }));
    yield { kind: "columns", rowCount: 0, columns, file: file.name };
  }
  for (const range of rowRanges(metadata)) {
    const columns: ColumnValues[] = [];
    for (const column of stored) {
      columns.push(await readColumn(disk, metadata, column, range));
      await file.run.breathe();
    }
    yield { kind: "columns", rowCount: range.rowEnd - range.rowStart, columns, file: file.name };
  }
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
    const excess = Math.max((rows * group.columns.length) / PART_CELLS, Number(group.total_byte_size) / PART_BYTES);
    const step = Math.ceil(rows / Math.max(1, Math.ceil(excess)));
    for (let rowStart = 0; rowStart < rows; rowStart += step) {
      yield { group, rowStart, rowEnd: Math.min(rows, rowStart + step) };
    }
  }
}
