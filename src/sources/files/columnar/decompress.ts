import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { compressors } from "hyparquet-compressors";
import { decompressLz4Frame } from "./lz4-frame.js";

type Decompressor = (bytes: Uint8Array, size: number) => Uint8Array;

/** By Parquet's names. Node's own decoders are faster, but a Buffer's `slice` differs, so their output is copied. */
const DECOMPRESSORS: Record<string, Decompressor | undefined> = {
  ...compressors,
  UNCOMPRESSED: (bytes) => bytes,
  GZIP: (bytes, size) => new Uint8Array(gunzipSync(bytes, { maxOutputLength: size })),
  BROTLI: (bytes, size) => new Uint8Array(brotliDecompressSync(bytes, { maxOutputLength: size })),
  LZ4_FRAME: decompressLz4Frame,
};

/** `size` is what the file says that `bytes` come to. */
export function decompress(codec: string, bytes: Uint8Array, size: number): Uint8Array {
  if (size === 0) return new Uint8Array(0);
  const output = DECOMPRESSORS[codec]?.(bytes, size);
  if (output === undefined) throw new RangeError(`its compression, ${codec}, is not one that rowfeed reads`);
  if (output.length !== size) throw new RangeError("compressed data has the wrong length");
  return output;
}
