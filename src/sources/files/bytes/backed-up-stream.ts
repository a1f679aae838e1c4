import type { Run } from "../../../runtime/run.js";
import type { Extent, ScratchFile } from "../../../runtime/scratch-file.js";
import { ByteStream } from "./byte-stream.js";

const BLOCK_BYTES = 2 ** 20;

/**
 * A stream that can be read from its start again, by way of a copy of its bytes. They are kept as they came, so that
 * the second reading is exactly that of a file: compressed if they were, and with the same line numbers.
 */
export class BackedUpStream {
  readonly #saved: Extent[] = [];
  /** The bytes after the saved ones. A stream that fits here never touches the backup. */
  #tail: Uint8Array<ArrayBuffer>;
  #tailSize = 0;
  #ended = false;
  /** Shared, because a reading that was given up may still be waiting for bytes that the next one needs. */
  #pulling: Promise<void> | undefined;

  constructor(
    readonly live: ByteStream,
    readonly name: string,
    readonly backup: ScratchFile,
    readonly run: Run,
  ) {
    this.#tail = this.#newTail();
  }

  fromStart(): ByteStream {
    return new ByteStream(this.#chunks(), this.name, this.run);
  }

  async *#chunks(): AsyncGenerator<Uint8Array> {
    for (let position = 0; ; ) {
      const inTail = position - this.#saved.length * BLOCK_BYTES;
      if (inTail === this.#tailSize) {
        if (this.#ended) return;
        this.#pulling ??= this.#pull();
        await this.#pulling;
        continue;
      }
      const chunk =
        inTail < 0
          ? (await this.backup.read(this.#saved[Math.floor(position / BLOCK_BYTES)])).subarray(position % BLOCK_BYTES)
          : this.#tail.subarray(inTail, this.#tailSize);
      position += chunk.length;
      yield chunk;
    }
  }

  async #pull(): Promise<void> {
    if (this.#tailSize === BLOCK_BYTES) {
      const full = this.#tail;
      this.#saved.push(this.backup.append(full, () => this.run.pool.give(full.buffer)));
      [this.#tail, this.#tailSize] = [this.#newTail(), 0];
      await this.backup.ready();
    }
    const count = await this.live.read(this.#tail.subarray(this.#tailSize));
    this.#tailSize += count;
    this.#ended = count === 0;
    this.#pulling = undefined;
  }

  #newTail(): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.run.pool.take(BLOCK_BYTES), 0, BLOCK_BYTES);
  }
}
