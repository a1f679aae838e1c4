import { addon } from "./addon.js";

export type DecoderHandle = { readonly handle: "decoder" };
export type ZstdHandle = { readonly handle: "zstd" };

/** In the order of native/columnar/compression/decompressor.h, by Parquet's names and one for Arrow's LZ4. */
export const CODECS = ["UNCOMPRESSED", "SNAPPY", "GZIP", "LZO", "BROTLI", "LZ4", "ZSTD", "LZ4_RAW", "LZ4_FRAME"];

/** native/columnar/format.h */
export const STORAGES = {
  float: 0,
  signed: 1,
  unsigned: 2,
  bigEndian: 3,
  int96: 4,
  boolean: 5,
  index: 6,
  text: 7,
  uuid: 8,
} as const;

/** native/columnar/arrow_array.h */
export const TEXT_LAYOUTS = { offsets: 0, largeOffsets: 1, views: 2 } as const;

/** The bytes past an array's end that native code may touch: kPadding in native/base/words.h. */
export const PADDING = 64;
export const LONG_INTEGER_BYTES = 16;

export type StoredBytes = Uint8Array | { readonly descriptor: number; readonly size: number };

export interface DecodedRows {
  /** For each page that JavaScript must decompress: its column, codec, offset, stored size and size. */
  readonly requests: Float64Array;
  /** For each column: how many new texts or long integers it has, the texts' bytes, and 1 if its codes are shared. */
  readonly facts: Float64Array;
}

/** native/addon/columnar_binding.cc */
interface ColumnarBinding {
  loadZstd(path: string): ZstdHandle;
  /** Throws if `stored` bytes cannot come to `size`. */
  canDecompress(codec: number, zstd: ZstdHandle | undefined, stored: number, size: number): boolean;
  decompress(codec: number, zstd: ZstdHandle | undefined, bytes: Uint8Array, padded: Uint8Array): Promise<void>;
  decompressNow(codec: number, zstd: ZstdHandle | undefined, bytes: Uint8Array, padded: Uint8Array): void;
  /** `formats` has each column's storage, width and scale. */
  createDecoder(
    formats: Float64Array,
    threads: number,
    pageBudget: number,
    tempDir: string,
    zstd: ZstdHandle | undefined,
  ): DecoderHandle;
  /** For each column: its first page's offset, its values, its codec, and 1 if it may have nulls. */
  openChunks(decoder: DecoderHandle, file: StoredBytes, plan: Float64Array): void;
  /** For each column: its codec, 1 if it has nulls, its text layout, its dictionary's size, how many buffers it has, and each one's offset and size. */
  openArrays(decoder: DecoderHandle, bytes: StoredBytes, plan: Float64Array): void;
  /** Each column gets `stride` bytes of `cells`. */
  startRows(decoder: DecoderHandle, rows: number, cells: Uint8Array, stride: number): void;
  /** Call it for every thread at once. `pinned` holds the memory that they use. */
  decodeRows(decoder: DecoderHandle, thread: number, pinned: object): Promise<void>;
  /** If there are requests, supply each, and decode again. */
  finishRows(decoder: DecoderHandle): DecodedRows;
  /** From the next rows on, the column is not decoded. */
  dismissColumn(decoder: DecoderHandle, column: number): void;
  supplyPage(decoder: DecoderHandle, column: number, page: Uint8Array): void;
  /** Writes the new texts from `firstByte` on, and where each ends. */
  copyTexts(decoder: DecoderHandle, column: number, bytes: Uint8Array, ends: Float64Array, firstByte: number): void;
  /** The integers that the column's infinities stand for, in big-endian two's complement. */
  longIntegers(decoder: DecoderHandle, column: number): Buffer;
  releaseDecoder(decoder: DecoderHandle): void;
}

export const columnarBinding = addon<ColumnarBinding>;
