import { addon } from "./addon.js";
import type { BufferHandle } from "./buffer.js";

export type EncoderHandle = { readonly handle: "encoder" };

/** native/addon/store_binding.cc */
interface StoreBinding {
  createBlockEncoder(floatsSuffice: boolean): EncoderHandle;
  /** Gives the block's size in bytes. One at a time. */
  appendBlock(buffer: BufferHandle, encoder: EncoderHandle, cells: Float64Array, width: number): Promise<number>;
  readBlock(buffer: BufferHandle, offset: number, cells: Float64Array, width: number): Promise<void>;
  releaseBlockEncoder(encoder: EncoderHandle): void;
}

export const storeBinding = addon<StoreBinding>;
