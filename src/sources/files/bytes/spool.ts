import { type FileHandle, open, unlink, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileError } from "../../../base/errors.js";
import type { OpenFile } from "../open-file.js";
import { blocksOf } from "./chunks.js";
import { DiskFile } from "./disk-file.js";

/** A file with no name, which goes when `file` is closed or the process ends. */
export async function temporaryFile(file: OpenFile): Promise<FileHandle> {
  const path = join(tmpdir(), `rowfeed-${crypto.randomUUID()}`);
  const handle = await open(path, "wx+", 0o600).catch(failedWrite);
  file.onClose(() => handle.close());
  await unlink(path).catch(failedWrite);
  return handle;
}

export function failedWrite(error: unknown): never {
  throw fileError(error, "write a temporary file in", tmpdir());
}

/** For formats whose index is at the end: the file itself, or a stream's bytes in a temporary file. */
export async function randomAccess(file: OpenFile): Promise<DiskFile> {
  if (file.disk !== undefined) return file.disk;
  const handle = await temporaryFile(file);
  await writeFile(handle, blocksOf(file.bytes)).catch(failedWrite);
  return new DiskFile(handle, file.name, await handle.stat({ bigint: true }));
}
