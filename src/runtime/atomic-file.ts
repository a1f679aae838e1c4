import { type FileHandle, open, realpath, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { fileError, RowfeedError, throwIfAborted } from "../base/errors.js";
import { bufferBinding } from "../native/buffer.js";

export type Contents = Iterable<Uint8Array | string> | AsyncIterable<Uint8Array | string>;

/**
 * A file that replaces `path` whole or not at all. Where the system allows, it has no name until then, so that even a
 * killed process leaves nothing behind. A device or pipe, which cannot be replaced, is written to directly.
 */
export class AtomicFile {
  readonly #path: string;
  readonly #handle: FileHandle;
  /** Absent for a device or pipe. */
  readonly #names: { final: string; temporary: string; isLinked: boolean } | undefined;

  private constructor(
    path: string,
    handle: FileHandle,
    names?: { final: string; temporary: string; isLinked: boolean },
  ) {
    this.#path = path;
    this.#handle = handle;
    this.#names = names;
  }

  static async open(path: string): Promise<AtomicFile> {
    return naming(path, async () => {
      const existing = await stat(path).catch(() => undefined);
      if (existing && !existing.isFile()) return new AtomicFile(path, await open(path, "w"));
      const final = existing ? await realpath(path) : path;
      const temporary = join(dirname(final), `.rowfeed-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
      const flags = bufferBinding().unlinkedFileFlags();
      const unlinked = flags === 0 ? undefined : await open(dirname(final), flags).catch(() => undefined);
      const handle = unlinked ?? (await open(temporary, "wx"));
      // Some file systems have no modes.
      if (existing) await handle.chmod(existing.mode).catch(() => undefined);
      return new AtomicFile(path, handle, { final, temporary, isLinked: unlinked === undefined });
    });
  }

  write(contents: Uint8Array | string): Promise<void> {
    const bytes = typeof contents === "string" ? Buffer.from(contents) : contents;
    return naming(this.#path, async () => {
      for (let done = 0; done < bytes.length; ) {
        done += (await this.#handle.write(bytes, done, Math.min(bytes.length - done, 2 ** 30))).bytesWritten;
      }
    });
  }

  /** Makes the contents durable. A full disk may show only now. */
  async sync(): Promise<void> {
    if (this.#names) await naming(this.#path, () => this.#handle.datasync());
  }

  async commit(): Promise<void> {
    const names = this.#names;
    if (names === undefined) return;
    if (!names.isLinked && !bufferBinding().linkFile(this.#handle.fd, names.temporary)) {
      throw new RowfeedError("IO", "Cannot put the finished file in its folder.", { file: this.#path });
    }
    names.isLinked = true;
    await naming(this.#path, () => rename(names.temporary, names.final));
    names.isLinked = false;
  }

  /** Discards the file, unless it was committed. */
  async close(): Promise<void> {
    await this.#handle.close().catch(() => undefined);
    if (this.#names?.isLinked) await rm(this.#names.temporary, { force: true });
  }
}

const naming = <Result>(path: string, work: () => Promise<Result>): Promise<Result> =>
  work().catch((error: unknown) => {
    throw fileError(error, "write", path);
  });

/** Opens files that belong together. */
export interface FileGroup {
  open(path: string): Promise<AtomicFile>;
  write(path: string, contents: Contents): Promise<void>;
}

/** No file that `produce` opens replaces an older one until all are complete. */
export async function writeTogether<Result>(
  produce: (group: FileGroup) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const files: AtomicFile[] = [];
  const group: FileGroup = {
    open: async (path) => files[files.push(await AtomicFile.open(path)) - 1],
    async write(path, contents) {
      const file = await group.open(path);
      for await (const chunk of contents) {
        throwIfAborted(signal);
        await file.write(chunk);
      }
    },
  };
  try {
    const result = await produce(group);
    for (const file of files) await file.sync();
    throwIfAborted(signal);
    for (const file of files) await file.commit();
    return result;
  } finally {
    await Promise.all(files.map((file) => file.close()));
  }
}

export const writeAtomically = (path: string, contents: Contents, signal?: AbortSignal): Promise<void> =>
  writeTogether((group) => group.write(path, contents), signal);
