import type { Batch } from "../schema/batch.js";
import { rowsInBatch } from "../schema/batch.js";
import { uniqueNames } from "../schema/names.js";
import { BlockReader, type CutBlock } from "../sources/delimited/block-reader.js";
import { warnOfEmptyRows } from "../sources/delimited/syntax-error.js";
import type { TextPart } from "../sources/segment.js";
import { ScanLane } from "./block-scanner.js";
import type { Intake } from "./pass.js";

/** Scans blocks on native threads, and types them here in order, so that codes never depend on which finished first. */
export async function* scanText(part: TextPart, intake: Intake): AsyncGenerator<Batch, void> {
  intake.decimalHint = part.decimal;
  const slots = intake.bindHeader(uniqueNames(part.headers, intake.run, part.file));
  const blocks = new BlockReader(part, intake.run);
  const lanes = Array.from({ length: intake.run.lanes }, () => new ScanLane(part, slots, intake));
  const idle = [...lanes];
  const busy: ScanLane[] = [];
  const width = Math.max(slots.length, intake.slots.length);
  let emptyRows = 0;
  let ended = false;
  let readFailure: { error: unknown } | undefined;

  const read = (isFirst: boolean): Promise<CutBlock | undefined> =>
    blocks.next(rowsInBatch(width, isFirst, true)).catch((error: unknown) => {
      readFailure = { error };
      return undefined;
    });
  let upcoming = read(intake.rowCount === 0);

  const launch = async (): Promise<void> => {
    // Until the first batch has shown the types, other blocks would only have to be scanned again.
    while (!ended && idle.length > 0 && (intake.rowCount > 0 || busy.length === 0)) {
      const block = await upcoming;
      ended = block?.isLast ?? true;
      if (block) busy.push((idle.pop() as ScanLane).start(block));
      // Read ahead, so that a lane never waits for its next block.
      if (!ended) upcoming = read(false);
    }
  };

  try {
    await launch();
    for (let lane = busy[0]; lane !== undefined; lane = busy[0]) {
      const { batch, block, emptyRows: skipped } = await lane.finish();
      emptyRows += skipped;
      blocks.release(block);
      idle.push(busy.shift() as ScanLane);
      batch.mayBeLast = block.isLast;
      intake.finishBatch(batch);
      await launch();
      yield batch;
    }
    // Only now, so that the fault reported is the first in the file on any number of threads.
    if (readFailure) throw readFailure.error;
    warnOfEmptyRows(emptyRows, part, intake.run);
  } finally {
    await Promise.all(lanes.map((lane) => lane.close()));
  }
}
