import type { Format, OutputField } from "../formats/format.js";
import type { TableReader } from "../read/table-reader.js";
import type { Run } from "../runtime/run.js";
import type { Batch } from "../schema/batch.js";
import type { Column, Schema } from "../schema/schema.js";
import { Instant } from "../schema/value.js";
import { BatchWriter, type EncodedRows, type WrittenBatch } from "./batch-writer.js";

export type { EncodedRows };

/** Sees each batch before it is written. It must not keep it. */
export type Tap = (batch: Batch) => void;

/** One reading of a table in a format. Batches are written on native threads while the next ones are made. */
export async function* encode(reader: TableReader, format: Format, tap?: Tap): AsyncGenerator<EncodedRows, void> {
  const { run, target, weight } = reader;
  const writers = Array.from({ length: run.concurrency }, () => new BatchWriter(format, run.pool));
  const running: Promise<WrittenBatch>[] = [];
  const merged = new Set<number>();
  let layout: { schema: Schema; fields: OutputField[] } | undefined;
  let started = 0;

  const oldest = async (): Promise<EncodedRows[]> => {
    const { runs, merges } = await (running.shift() as Promise<WrittenBatch>);
    for (const { column, values } of merges) {
      if (layout && merged.size < merged.add(column).size)
        warnOfMerge(layout.schema.columns[column], values, merged.size, run);
    }
    return runs;
  };

  try {
    for await (const batch of reader.batches()) {
      tap?.(batch);
      if (layout === undefined) yield* headerOf(format, { columns: batch.columns });
      if (batch.columns !== layout?.schema.columns) {
        const schema = { columns: batch.columns, target, weight };
        layout = { schema, fields: format.fields(schema) };
      }
      const finished = running.length === writers.length ? await oldest() : [];
      const written = writers[started++ % writers.length].write(batch, layout.schema, layout.fields);
      written.catch(() => undefined); // It is awaited later, in its turn.
      running.push(written);
      yield* finished;
    }
    if (layout === undefined) yield* headerOf(format, reader.schema);
    while (running.length > 0) yield* await oldest();
  } finally {
    await Promise.allSettled(running);
    for (const writer of writers) writer.close();
  }
}

function headerOf(format: Format, schema: Schema): EncodedRows[] {
  const header = format.header?.(schema);
  if (!header) return [];
  return [{ bytes: Buffer.from(header), rowCount: 0, rowEnds: new Float64Array(0), place: () => ({}), release() {} }];
}

const MOST_MERGE_WARNINGS = 3;

function warnOfMerge({ name: column, type, local }: Column, values: number[], count: number, run: Run): void {
  if (count > MOST_MERGE_WARNINGS) return;
  const [first, second] = values.map((value) =>
    type === "timestamp" ? new Instant(local ? "localTimestamp" : type, value) : value,
  );
  const rest = count === MOST_MERGE_WARNINGS ? " Other such columns are not listed." : "";
  const message = `${first} and ${second} become one value in float32, which learners use. If the difference matters, subtract an offset, or declare it "category" in the columns option.${rest}`;
  run.warn("FLOAT32_MERGE", message, { column });
}
