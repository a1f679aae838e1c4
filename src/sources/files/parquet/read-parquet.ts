import { parquetMetadataAsync, type RowGroup } from "hyparquet";
import { RowfeedError } from "../../../base/errors.js";
import { phrase, theOption } from "../../../base/phrase.js";
import { allMissing, wantedColumns } from "../../columns/column-values.js";
import type { ColumnSegment, ColumnValues } from "../../segment.js";
import { randomAccess } from "../bytes/spool.js";
import type { OpenFile } from "../open-file.js";
import { ColumnReader } from "./column-reader.js";
import { columnsOf, type ParquetColumn } from "./columns.js";
import { unreadableType } from "./leaf-values.js";
import { chunkOf } from "./pages.js";

const SEGMENT_CELLS = 2 ** 20;
const SEGMENT_BYTES = 2 ** 24;

/** A Parquet file, in runs of rows whose size does not depend on that of its row groups. */
export async function* readParquet(file: OpenFile): AsyncGenerator<ColumnSegment> {
  const disk = await randomAccess(file);
  const slice = async (start: number, end = disk.size): Promise<ArrayBuffer> => (await disk.slice(start, end)).buffer;
  const metadata = await parquetMetadataAsync({ byteLength: disk.size, slice }, { geoparquet: false });
  const stored = await columnsOf(metadata);
  const names = stored.map(({ description }) => description.name);
  const isWanted = wantedColumns(names, file.request);
  const wanted = stored.filter((_, index) => isWanted[index]);
  if (metadata.row_groups.every((group) => Number(group.num_rows) === 0)) {
    const columns = stored.map(({ description }) => ({ ...description, values: [] }));
    yield { kind: "columns", rowCount: 0, columns, file: file.name };
  }
  for (const group of metadata.row_groups) {
    const rows = Number(group.num_rows);
    if (rows === 0) continue;
    for (const column of wanted) checkReadable(column, file);
    const { keepsNested } = file.request;
    const readers = stored.map(
      (column, index) => isWanted[index] && new ColumnReader(disk, group, column, keepsNested),
    );
    const step = rowsInSegment(group, wanted);
    for (let from = 0; from < rows; from += step) {
      const rowCount = Math.min(step, rows - from);
      const columns: ColumnValues[] = [];
      for (const [index, reader] of readers.entries()) {
        const cells = reader ? await reader.read(rowCount) : { values: allMissing(rowCount) };
        columns.push({ ...stored[index].description, ...cells });
        await file.run.checkpoint();
      }
      yield { kind: "columns", rowCount, columns, file: file.name };
    }
  }
}

function checkReadable({ description, leaves }: ParquetColumn, file: OpenFile): void {
  const type = leaves.map(unreadableType).find(Boolean);
  if (type === undefined) return;
  const message = phrase`Parquet's ${type} type is not one that rowfeed reads. Declare the column "ignore" in ${theOption("columns")}, or store it as a number or text.`;
  throw new RowfeedError("UNSUPPORTED_FORMAT", message, { file: file.name, column: description.name });
}

function rowsInSegment(group: RowGroup, columns: readonly ParquetColumn[]): number {
  const chunks = columns.flatMap(({ leaves }) => leaves.map((leaf) => chunkOf(group, leaf)));
  const cells = chunks.reduce((sum, { valueCount }) => sum + valueCount, 0);
  const bytes = chunks.reduce((sum, { metadata }) => sum + Number(metadata.total_uncompressed_size), 0);
  const share = Math.min(SEGMENT_CELLS / cells, SEGMENT_BYTES / bytes);
  return Math.max(1, Math.min(SEGMENT_CELLS, Math.ceil(share * Number(group.num_rows))) || 1);
}
