import { randomUUID } from "node:crypto";
import { open, unlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "../../../errors.js";
import type { OpenFile } from "../open-file.js";
import { blocksOf } from "./chunks.js";
import { DiskFile } from "./disk-file.js";

/** For formats whose index is at the end: the file itself, or a stream's bytes in a temporary file with no name. */
export async function randomAccess(file: OpenFile): Promise<DiskFile> {
  if (file.disk !== undefined) return file.disk;
  const path = join(tmpdir(), `rowfeed-${randomUUID()}`);
  try {
    const handle = await open(path, "wx+", 0o600);
    file.onClose(() => handle.close());
    await unlink(path);
    await writeFile(handle, blocksOf(file.bytes));
    return new DiskFile(handle, file.name, await handle.stat({ bigint: true }));
  } catch (error) {
    throw fileError(error, "write", path);
  }
}
