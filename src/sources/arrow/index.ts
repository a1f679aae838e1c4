import type { OpenSource } from "../segment.js";
import { CellReaders } from "./cells.js";
import { batchSegments, emptySegment } from "./convert.js";
import { batchesOf, fieldsOf } from "./libraries.js";

/** A table or record batch of flechette or apache-arrow. */
export interface ArrowData {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly numRows: number;
}

/** One table or record batch, a list of them, or apache-arrow's RecordBatchReader. */
export type ArrowSource = ArrowData | Iterable<ArrowData> | AsyncIterable<ArrowData>;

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
    async *segments(request) {
      const readers = new CellReaders(request.keepsNested);
      for await (const table of held ?? (source as AsyncIterable<ArrowData>)) {
        if (table.numRows === 0) yield emptySegment(fieldsOf(table));
        else for (const batch of batchesOf(table, request)) yield* batchSegments(batch, readers);
      }
    },
    extent: () => ({ totalRows }),
  };
}
