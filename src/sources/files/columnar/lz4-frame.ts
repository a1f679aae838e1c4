// Feather files are LZ4 frames by default, with blocks that refer to earlier ones. The LZ4 decoder that comes with
// the Parquet reader takes only a block on its own.

const MAGIC = 0x184d2204;
const [HAS_DICTIONARY, HAS_SIZE, HAS_BLOCK_CHECKSUMS] = [0x01, 0x08, 0x10];
const STORED = 2 ** 31;
const SHORTEST_MATCH = 4;
/** Below this many bytes a loop is faster than a call to copy them. */
const SHORT_COPY = 32;

export function decompressLz4Frame(frame: Uint8Array, length: number): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.byteLength);
  const flags = view.getUint8(4);
  if (view.getUint32(0, true) !== MAGIC || flags & HAS_DICTIONARY) throw new RangeError("an LZ4 frame is invalid");
  const output = new Uint8Array(length);
  let written = 0;
  for (let at = flags & HAS_SIZE ? 15 : 7; view.getUint32(at, true) !== 0; ) {
    const size = view.getUint32(at, true);
    const block = frame.subarray(at + 4, at + 4 + (size % STORED));
    if (size >= STORED) output.set(block, written);
    written = size >= STORED ? written + block.length : decompressBlock(block, output, written);
    at += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (written !== length) throw new RangeError("an LZ4 frame has the wrong length");
  return output;
}

/** Appends to `output` at `start`, and returns the new end. */
function decompressBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let [at, end] = [0, start];
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = block[at++] === 255) length += block[at];
    if (!(end + length <= output.length)) throw new RangeError("an LZ4 block is too long");
    return length;
  };
  while (at < block.length) {
    const token = block[at++];
    const literals = lengthFrom(token >> 4);
    if (literals >= SHORT_COPY) output.set(block.subarray(at, at + literals), end);
    else for (let index = 0; index < literals; index++) output[end + index] = block[at + index];
    at += literals;
    end += literals;
    if (at >= block.length) break;
    const distance = block[at++] + 256 * block[at++];
    if (!(distance > 0 && distance <= end)) throw new RangeError("an LZ4 block points outside its data");
    for (let left = lengthFrom(token & 15) + SHORTEST_MATCH; left > 0; left--, end++)
      output[end] = output[end - distance];
  }
  return end;
}
