import type { Batch } from "../schema/batch.js";
import { rowsInBatch } from "../schema/batch.js";
import type { ColumnSlot } from "../schema/column-slot.js";
import { uniqueNames } from "../schema/names.js";
import { BlockReader, type RowBlock } from "../sources/delimited/block-reader.js";
import type { TextSegment } from "../sources/segment.js";
import { BlockScanner } from "./block-scanner.js";
import type { Pass } from "./pass.js";

/** Scans blocks on native threads, and types them here in order, so that codes never depend on which finished first. */
export async function* scanText(segment: TextSegment, pass: Pass): AsyncGenerator<Batch, void> {
  const { headers, constants = [] } = segment;
  const slots = pass.bindHeader(uniqueNames([...headers, ...constants.map(([name]) => name)], pass.run, segment.file));
  const constantSlots = slots.splice(headers.length);
  const blocks = new BlockReader(segment, pass.run);
  const scanners = Array.from({ length: pass.run.concurrency }, () => new BlockScanner(segment, slots, pass));
  const idle = [...scanners];
  const busy: BlockScanner[] = [];
  const width = Math.max(slots.length, pass.slots.length);
  let emptyRows = 0;
  let ended = false;
  let readFailure: { error: unknown } | undefined;

  const read = (isFirst: boolean): Promise<RowBlock | undefined> =>
    blocks.next(rowsInBatch(width, isFirst, true)).catch((error: unknown) => {
      readFailure = { error };
      return undefined;
    });
  let upcoming = read(pass.rowCount === 0);

  const launch = async (): Promise<void> => {
    // Until the first batch has shown the types, other blocks would only have to be scanned again.
    while (!ended && idle.length > 0 && (pass.rowCount > 0 || busy.length === 0)) {
      const block = await upcoming;
      ended = block?.isLast ?? true;
      if (block) busy.push((idle.pop() as BlockScanner).start(block));
      // Read ahead, so that a scanner never waits for its next block.
      if (!ended) upcoming = read(false);
    }
  };

  try {
    await launch();
    for (let scanner = busy[0]; scanner !== undefined; scanner = busy[0]) {
      const { batch, block, emptyRows: skipped } = await scanner.finish();
      emptyRows += skipped;
      for (const [at, slot] of constantSlots.entries()) if (slot) fillColumn(batch, slot, constants[at][1]);
      blocks.release(block);
      idle.push(busy.shift() as BlockScanner);
      batch.mayBeLast = block.isLast;
      pass.finishBatch(batch);
      await launch();
      yield batch;
    }
    // Only now, so that the fault reported is the first in the file on any number of threads.
    if (readFailure) throw readFailure.error;
    blocks.finish(emptyRows);
  } finally {
    await Promise.all(scanners.map((scanner) => scanner.close()));
  }
}

function fillColumn(batch: Batch, slot: ColumnSlot, value: string | null): void {
  if (value === null || batch.rowCount === 0) return;
  if (slot.reader === undefined) slot.settle({ values: [value], count: batch.rowCount }, 0);
  batch.fillColumn(slot.index, slot.read(value, 0, batch));
}
