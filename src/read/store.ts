import { type EncoderHandle, storeBinding } from "../native/store.js";
import type { BufferOptions } from "../runtime/buffer-builder.js";
import type { Pool } from "../runtime/pool.js";
import { type Extent, ScratchFile } from "../runtime/scratch-file.js";
import { Batch } from "../schema/batch.js";

/** One batch's cells in a store. */
export interface StoredBlock {
  readonly store: Store;
  readonly extent: Extent;
  readonly width: number;
  readonly rowCount: number;
}

export interface StoreOptions extends BufferOptions {
  /** Whether the job can go on without it. */
  readonly isExpendable: boolean;
  /** Set where only float32 will be read from it. */
  readonly floatsSuffice?: boolean;
}

/** Batches' cells, lossless and compact, in blocks that can be read alone. native/store/block.h has the format. */
export class Store {
  readonly file: ScratchFile;
  readonly #floatsSuffice: boolean;
  #encoder: EncoderHandle | undefined;

  constructor(options: StoreOptions) {
    this.file = new ScratchFile(options, options.isExpendable);
    this.#floatsSuffice = options.floatsSuffice ?? false;
  }

  /** Starts to store the batch, whose cells must not change until `file` is idle. */
  add(batch: Batch): StoredBlock {
    const native = storeBinding();
    this.#encoder ??= native.createBlockEncoder(this.#floatsSuffice);
    const { filled, width, rowCount } = batch.retain();
    const encoder = this.#encoder;
    const extent = this.file.appendWith(
      (buffer) => native.appendBlock(buffer, encoder, filled, width),
      () => batch.release(),
    );
    return { store: this, extent, width, rowCount };
  }

  async close(): Promise<void> {
    await this.file.close();
    if (this.#encoder) storeBinding().releaseBlockEncoder(this.#encoder);
  }
}

export async function readBlock({ store, extent, width, rowCount }: StoredBlock, pool: Pool): Promise<Batch> {
  const batch = new Batch(pool, width, rowCount);
  batch.rowCount = rowCount;
  await store.file.readWith((buffer) => storeBinding().readBlock(buffer, extent.offset, batch.cells, width));
  return batch;
}
