import type { ColumnSegment, OpenSource } from "../segment.js";
import { batchesOf, namesOf } from "./arrays.js";
import { convert, type Dictionaries } from "./convert.js";

/** A table or record batch of flechette or apache-arrow. */
export interface ArrowData {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly numRows: number;
}

/** One table or record batch, a list of them, or apache-arrow's RecordBatchReader. */
export type ArrowSource = ArrowData | Iterable<ArrowData> | AsyncIterable<ArrowData>;

/** Bounds the memory of values that have to be converted. */
const SEGMENT_CELLS = 2 ** 20;
const LEAST_SEGMENT_ROWS = 256;

function isData(value: unknown): value is ArrowData {
  if (typeof value !== "object" || value === null || !("getChildAt" in value) || !("schema" in value)) return false;
  return typeof value.getChildAt === "function" && "numRows" in value;
}

const isReader = (value: unknown): boolean =>
  typeof value === "object" && value !== null && "readAll" in value && "numRecordBatches" in value;

export const isArrow = (value: unknown): value is ArrowSource =>
  isData(value) || (Array.isArray(value) && isData(value[0])) || isReader(value);

export function openArrow(source: ArrowSource): OpenSource {
  const held: readonly ArrowData[] | undefined = isData(source) ? [source] : Array.isArray(source) ? source : undefined;
  const totalRows = held?.reduce((sum, table) => sum + table.numRows, 0);
  return {
    replayable: held !== undefined,
    async *segments() {
      const dictionaries: Dictionaries = new WeakMap();
      for await (const table of held ?? (source as AsyncIterable<ArrowData>)) yield* arrowSegments(table, dictionaries);
    },
    extent: () => ({ totalRows }),
  };
}

/** A table or record batch, column by column. One with no rows still gives its names. */
export function* arrowSegments(table: ArrowData, dictionaries: Dictionaries, file?: string): Generator<ColumnSegment> {
  if (table.numRows === 0) {
    yield { kind: "columns", rowCount: 0, columns: namesOf(table).map((name) => ({ name, values: [] })), file };
    return;
  }
  for (const { names, arrays } of batchesOf(table)) {
    const length = arrays[0]?.length ?? 0;
    const step = Math.max(LEAST_SEGMENT_ROWS, Math.floor(SEGMENT_CELLS / arrays.length));
    for (let from = 0; from < length; from += step) {
      const to = Math.min(length, from + step);
      const columns = arrays.map((array, index) => ({ name: names[index], ...convert(array, from, to, dictionaries) }));
      yield { kind: "columns", rowCount: to - from, columns, file };
    }
  }
}
