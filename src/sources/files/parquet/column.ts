import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { type FileMetaData, type ParquetParsers, parquetScan, type RowGroup, type SchemaElement } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { cellsFrom, decimalValue, inUnits } from "../../arrow/numbers.js";
import { binaryText, exactInteger, plainValue } from "../../plain-value.js";
import type { ColumnValues } from "../../segment.js";
import type { DiskFile } from "../bytes/disk-file.js";

/** A top-level column: its part of the schema, and which of a row group's chunks are its own. */
export interface ParquetColumn {
  readonly elements: readonly SchemaElement[];
  readonly firstChunk: number;
  readonly chunkCount: number;
}

export interface RowRange {
  readonly group: RowGroup;
  readonly rowStart: number;
  readonly rowEnd: number;
}

/** How a column's values become cells. `isRaw` has hyparquet leave them as stored, where it would round. */
interface Reading extends Pick<ColumnValues, "time"> {
  readonly isRaw?: boolean;
  readonly parsers?: Partial<ParquetParsers>;
  cell(value: unknown): unknown;
}

/** Node's own decoders are faster. A Buffer's slices and alignment differ, so their output is copied. */
const DECOMPRESSORS: typeof compressors = {
  ...compressors,
  GZIP: (page) => new Uint8Array(gunzipSync(page)),
  BROTLI: (page) => new Uint8Array(brotliDecompressSync(page)),
};

const TICKS_PER_MS = { MILLIS: 1n, MICROS: 1000n, NANOS: 1_000_000n };

const integerOf = (value: unknown): bigint =>
  value instanceof Uint8Array
    ? BigInt.asIntN(8 * value.length, BigInt(`0x0${Buffer.from(value).toString("hex")}`))
    : BigInt(value as number | bigint);

function readingOf({ type, converted_type: legacy, logical_type: logical, scale }: SchemaElement): Reading {
  if (logical?.type === "DECIMAL" || legacy === "DECIMAL") {
    const places = logical?.type === "DECIMAL" ? logical.scale : (scale ?? 0);
    return { isRaw: true, cell: (value) => decimalValue(integerOf(value), places) };
  }
  if (logical?.type === "DATE" || legacy === "DATE") return { isRaw: true, time: "date", cell: Number };
  const clock = logical?.type === "TIMESTAMP" || logical?.type === "TIME" ? logical : undefined;
  const [kind, unit] = clock ? [clock.type, clock.unit] : (legacy?.split("_") ?? []);
  const ticksPerMs = TICKS_PER_MS[unit as keyof typeof TICKS_PER_MS];
  if (kind === "TIME") return { isRaw: true, cell: (value) => inUnits(integerOf(value), 1000n * ticksPerMs) };
  if (kind === "TIMESTAMP") {
    const time = clock?.isAdjustedToUTC === false ? "localTimestamp" : "timestamp";
    return { isRaw: true, time, cell: (value) => inUnits(integerOf(value), ticksPerMs) };
  }
  if (type === "INT96") {
    const timestampFromNanoseconds = (ticks: bigint): number => inUnits(ticks, TICKS_PER_MS.NANOS);
    return { time: "timestamp", parsers: { timestampFromNanoseconds }, cell: Number };
  }
  return { cell: (value) => (typeof value === "bigint" ? exactInteger(value) : plainValue(value)) };
}

const textFromBytes = (bytes: Uint8Array | undefined): string | undefined => bytes && binaryText(bytes);

export async function readColumn(
  disk: DiskFile,
  metadata: FileMetaData,
  { elements, firstChunk, chunkCount }: ParquetColumn,
  { group, rowStart, rowEnd }: RowRange,
): Promise<ColumnValues> {
  const [top, ...nested] = elements;
  const { isRaw, parsers, time, cell } = readingOf(top);
  // hyparquet walks the whole schema on each call. Shown a file of this one column, it stays linear in their number.
  const alone: FileMetaData = {
    ...metadata,
    schema: [
      { ...metadata.schema[0], num_children: 1 },
      isRaw ? { ...top, converted_type: undefined, logical_type: undefined } : top,
      ...nested,
    ],
    row_groups: [{ ...group, columns: group.columns.slice(firstChunk, firstChunk + chunkCount) }],
  };
  const scan = await parquetScan({
    file: asyncBuffer(disk),
    metadata: alone,
    compressors: DECOMPRESSORS,
    utf8: !isRaw,
    parsers: { stringFromBytes: textFromBytes, jsonFromBytes: textFromBytes, ...parsers },
  });
  const stored = await scan.readColumn({ column: top.name, rowStart, rowEnd });
  if (stored.length !== rowEnd - rowStart) throw new RangeError("a column has too few values");
  const isReady = ArrayBuffer.isView(stored) && typeof stored[0] === "number" && !isRaw;
  const values = isReady ? stored : cellsFrom(stored.length, (row) => (stored[row] == null ? null : cell(stored[row])));
  return { name: top.name, values, time };
}

export const asyncBuffer = (disk: DiskFile) => ({
  byteLength: disk.size,
  slice: async (start: number, end = disk.size): Promise<ArrayBuffer> => (await disk.slice(start, end)).buffer,
});
