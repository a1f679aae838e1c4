import type { ByteReader } from "../../segment.js";

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** The same memory as a Buffer. */
export const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Reads from chunks of any size. A chunk is used up before the next is asked for, so its memory may be reused. */
export function chunkReader(chunks: AsyncIterator<Uint8Array>): ByteReader {
  let rest: Uint8Array = NO_BYTES;
  return {
    async read(into) {
      while (rest.length === 0) {
        const next = await chunks.next();
        if (next.done) return 0;
        rest = next.value;
      }
      const count = Math.min(rest.length, into.length);
      into.set(rest.subarray(0, count));
      rest = rest.subarray(count);
      return count;
    },
  };
}

/** All of `reader`'s bytes. Each block is valid until the next is asked for. */
export async function* blocksOf(reader: ByteReader, blockBytes = 256 * 1024): AsyncGenerator<Buffer> {
  const block = Buffer.allocUnsafe(blockBytes);
  for (let count = await reader.read(block); count > 0; count = await reader.read(block)) {
    yield block.subarray(0, count);
  }
}
