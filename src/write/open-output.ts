import { requireTarget } from "../formats/c50/names-file.js";
import { csv } from "../formats/csv.js";
import type { Format } from "../formats/format.js";
import type { ReadOptions } from "../read/read-options.js";
import { TableReader } from "../read/table-reader.js";
import type { BufferOptions } from "../runtime/buffer-builder.js";
import type { Run } from "../runtime/run.js";
import { isPredictor } from "../schema/schema.js";
import type { Source } from "../sources/open.js";
import { OPEN } from "../sources/segment.js";
import { type Dataset, fillDataset } from "./dataset.js";

/** Past this, the copy of a source that can be read only once goes to disk. */
const COPY_BUDGET = 64 * 2 ** 20;

/** A reader that is ready to be encoded. Close it afterwards. */
export interface OpenOutput {
  readonly reader: TableReader;
  close(): void;
}

/**
 * Opens a source to be written in `format`. Features are numbered from the whole schema, so without a saved one the
 * table is read first to find it, into a copy if it cannot be read again.
 */
export async function openOutput(
  source: Source,
  format: Format,
  options: ReadOptions & BufferOptions,
  run: Run,
): Promise<OpenOutput> {
  const first = await TableReader.open(source, options, run, format.plan);
  if (!format.isFeatures) return { reader: first, close() {} };
  requireTarget(first.target, format.name);

  let copy: Dataset | undefined;
  let reader = first;
  if (options.schema === undefined) {
    if (first.source.replayable) {
      await first.retrying(async () => {
        for await (const batch of first.batches()) batch.release();
      });
    } else {
      copy = await fillDataset(first, csv, { tempDir: options.tempDir, memoryBudget: COPY_BUDGET });
    }
    const again = { ...options, columns: undefined, schema: first.schema };
    reader = new TableReader(copy?.[OPEN]() ?? first.source, again, run, format.plan);
  }
  const close = (): void => copy?.dispose();
  try {
    warnOfUnused(reader, format);
  } catch (error) {
    close();
    throw error;
  }
  return { reader, close };
}

function warnOfUnused({ schema, run }: TableReader, format: Format): void {
  for (const column of schema.columns) {
    if (isPredictor(column, schema) || column.name === schema.target || column.type === "ignore") continue;
    const what = column.type === "text" ? "text" : "weights";
    run.warn("COLUMN_UNUSED", `It is left out, since this ${format.name} has no place for ${what}.`, {
      column: column.name,
    });
  }
}
