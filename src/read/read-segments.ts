import type { Batch } from "../schema/batch.js";
import type { PartSource } from "../sources/segment.js";
import { packColumns } from "./pack-columns.js";
import { Packer } from "./packer.js";
import type { Intake } from "./pass.js";
import { RowPacker } from "./row-packer.js";
import { scanText } from "./scan-text.js";

/** A source's parts as batches. Parts from one file run together, so a batch does not depend on how they were cut. */
export async function* readParts(
  source: PartSource,
  intake: Intake,
  headers: readonly string[] | undefined,
): AsyncGenerator<Batch, void> {
  const packer = new Packer(intake);
  const rows = new RowPacker(intake, packer, headers);
  function* flush(): Generator<Batch> {
    rows.flushSample();
    if (packer.batch === undefined) return;
    const batch = packer.finishBatch();
    batch.mayBeLast = true;
    yield batch;
  }

  let kind: string | undefined;
  for await (const part of source.parts()) {
    if (part.kind !== kind || part.file !== intake.file) yield* flush();
    kind = part.kind;
    intake.file = part.file;
    if (part.kind === "rows") yield* rows.pack(part);
    else if (part.kind === "columns") yield* packColumns(part, intake, packer);
    else yield* scanText(part, intake);
  }
  yield* flush();
}
