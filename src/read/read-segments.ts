import type { Batch } from "../schema/batch.js";
import { packColumns } from "./pack-columns.js";
import type { Packer } from "./packer.js";
import type { Pass } from "./pass.js";
import { RowPacker } from "./row-packer.js";
import { scanText } from "./scan-text.js";
import type { SourceCursor } from "./source-cursor.js";

/** The rest of a source as batches. One file's segments run together, so a batch does not depend on how they were cut. */
export async function* readSegments(
  cursor: SourceCursor,
  pass: Pass,
  packer: Packer,
  headers: readonly string[] | undefined,
): AsyncGenerator<Batch, void> {
  const rows = new RowPacker(pass, packer, headers);
  function* flush(): Generator<Batch> {
    rows.flushSample();
    if (packer.batch === undefined) return;
    const batch = packer.finishBatch();
    batch.mayBeLast = true;
    yield batch;
  }

  for (let segment = await cursor.segment(); segment !== undefined; segment = await cursor.segment()) {
    if (segment.kind !== cursor.kind || segment.file !== pass.file || segment.kind === "text") {
      yield* flush();
      pass.startFile(segment.file, segment.kind === "text" ? (segment.decimal ?? {}) : undefined);
    }
    cursor.kind = segment.kind;
    if (segment.kind === "columns")
      for (const { name, isNested } of segment.columns) if (isNested) pass.requests.nested.add(name);
    if (segment.kind === "rows") yield* rows.pack(segment, cursor.feed(segment));
    else if (segment.kind === "columns") yield* packColumns(segment, cursor, pass, packer);
    else yield* scanText(segment, pass);
    cursor.endSegment();
  }
  yield* flush();
}
