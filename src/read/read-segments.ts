import type { Batch } from "../schema/batch.js";
import type { OpenSource } from "../sources/segment.js";
import { packColumns } from "./pack-columns.js";
import { Packer } from "./packer.js";
import type { Pass } from "./pass.js";
import { RowPacker } from "./row-packer.js";
import { scanText } from "./scan-text.js";

/** A source's segments as batches. Segments from one file run together, so a batch does not depend on how they were cut. */
export async function* readSegments(
  source: OpenSource,
  pass: Pass,
  headers: readonly string[] | undefined,
): AsyncGenerator<Batch, void> {
  const packer = new Packer(pass);
  const rows = new RowPacker(pass, packer, headers);
  function* flush(): Generator<Batch> {
    rows.flushSample();
    if (packer.batch === undefined) return;
    const batch = packer.finishBatch();
    batch.mayBeLast = true;
    yield batch;
  }

  let kind: string | undefined;
  for await (const segment of source.segments()) {
    if (segment.kind !== kind || segment.file !== pass.file) yield* flush();
    kind = segment.kind;
    pass.file = segment.file;
    if (segment.kind === "rows") yield* rows.pack(segment);
    else if (segment.kind === "columns") yield* packColumns(segment, pass, packer);
    else yield* scanText(segment, pass);
  }
  yield* flush();
}
