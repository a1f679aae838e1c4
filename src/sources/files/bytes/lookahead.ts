import type { ByteReader } from "../../segment.js";
import { NO_BYTES } from "./chunks.js";
import { CR, LF } from "./lines.js";

/** The room that a ByteReader is promised. */
const LEAST_ROOM = 64 * 1024;

/** A reader whose next bytes can be looked at first. Once those are used up, it adds no copy. */
export class Lookahead implements ByteReader {
  readonly #source: ByteReader;
  #ahead = NO_BYTES;
  #ended = false;

  constructor(source: ByteReader) {
    this.#source = source;
  }

  /** The next `count` bytes, or fewer at the end. They stay unread. */
  async peek(count: number): Promise<Buffer> {
    if (this.#ahead.length < count && !this.#ended) {
      const room = Buffer.allocUnsafeSlow(count + LEAST_ROOM);
      let filled = this.#ahead.copy(room);
      while (filled < count && !this.#ended) {
        const added = await this.#source.read(room.subarray(filled));
        this.#ended = added === 0;
        filled += added;
      }
      this.#ahead = room.subarray(0, filled);
    }
    return this.#ahead.subarray(0, count);
  }

  /** Drops bytes that were peeked at. */
  skip(count: number): void {
    this.#ahead = count < this.#ahead.length ? this.#ahead.subarray(count) : NO_BYTES;
  }

  async skipLines(count: number): Promise<void> {
    for (let left = count; left > 0; ) {
      // One byte more than is scanned shows whether a CR has its LF.
      const block = await this.peek(LEAST_ROOM + 1);
      if (block.length === 0) return;
      let at = 0;
      while (left > 0 && at < Math.min(block.length, LEAST_ROOM)) {
        const byte = block[at++];
        if (byte === LF || (byte === CR && block[at] !== LF)) left--;
      }
      this.skip(at);
    }
  }

  /** Puts a copy of `bytes` in front of what is still to be read. */
  unread(bytes: Uint8Array): void {
    this.#ahead = Buffer.concat([bytes, this.#ahead]);
  }

  async read(into: Uint8Array): Promise<number> {
    if (this.#ahead.length === 0) return this.#ended ? 0 : this.#source.read(into);
    const count = this.#ahead.copy(into);
    this.skip(count);
    return count;
  }
}
