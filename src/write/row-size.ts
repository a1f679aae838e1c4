import { RowfeedError } from "../base/errors.js";
import { phrase, theOption } from "../base/phrase.js";
import type { EncodedRows } from "./batch-writer.js";

/** Refuses a row, or a header, that no chunk of `maxChunkBytes` could hold. */
export function checkRowSizes(
  { bytes, rowEnds, rowCount, place }: EncodedRows,
  maxChunkBytes: number | undefined,
): void {
  if (maxChunkBytes === undefined || bytes.length <= maxChunkBytes) return;
  const sizeOf = (index: number): number => rowEnds[index] - (index === 0 ? 0 : rowEnds[index - 1]);
  const index = rowEnds.findIndex((_, row) => sizeOf(row) > maxChunkBytes);
  if (index < 0 && rowCount > 0) return;
  const what = rowCount === 0 ? `The header takes ${bytes.length}` : `The row takes ${sizeOf(index)}`;
  const message = phrase`${what} bytes, and a chunk may hold ${maxChunkBytes}. Raise ${theOption("maxChunkBytes")}.`;
  throw new RowfeedError("ROW_TOO_LARGE", message, place(index));
}
