import type { FileHandle } from "node:fs/promises";
import { deserialize, serialize } from "node:v8";
import type { ColumnValues } from "../../segment.js";
import { failedWrite } from "../bytes/spool.js";

/**
 * Turns whole columns into runs of `step` rows by way of a file, holding one column or one run at a time. Decoding
 * each run from the Parquet file instead would decode most of its pages many times over.
 */
export async function* throughFile(
  handle: FileHandle,
  columns: AsyncIterable<ColumnValues>,
  step: number,
): AsyncGenerator<ColumnValues[]> {
  const runs: { position: number; length: number }[][] = [];
  let position = 0;
  for await (const column of columns) {
    const values = column.values as Float64Array | unknown[];
    for (let run = 0; run * step < values.length; run++) {
      const bytes = serialize({ ...column, values: values.slice(run * step, (run + 1) * step) });
      runs[run] ??= [];
      runs[run].push({ position, length: bytes.length });
      for (let done = 0; done < bytes.length; ) {
        done += (await handle.write(bytes, done, bytes.length - done, position + done).catch(failedWrite)).bytesWritten;
      }
      position += bytes.length;
    }
  }
  for (const run of runs) {
    const pieces = run.map(({ position, length }) => handle.read(Buffer.alloc(length), 0, length, position));
    yield (await Promise.all(pieces)).map(({ buffer }) => deserialize(buffer));
  }
}
