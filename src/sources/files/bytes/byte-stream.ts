import { Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import { fileError, quote, RowfeedError } from "../../../base/errors.js";
import type { Run } from "../../../runtime/run.js";
import type { ByteReader } from "../../segment.js";
import { chunkReader } from "./chunks.js";

type Chunks = AsyncIterable<unknown> | Iterable<unknown>;

/** The length of `text` without a last half of a surrogate pair, whose other half is still to come. */
export const wholeLength = (text: string): number => text.length - Number(/[\ud800-\udbff]/.test(text.slice(-1)));

/** Bytes that come once, in order, and may stall. */
export class ByteStream implements ByteReader {
  /** The bytes read so far. */
  position = 0;
  readonly #stream: Chunks;
  readonly #chunks: AsyncGenerator<Uint8Array>;
  readonly #reader: ByteReader;
  readonly #name: string;
  readonly #run: Run;

  constructor(stream: Chunks, name: string, run: Run) {
    this.#stream = "getReader" in stream ? Readable.fromWeb(stream as ReadableStream) : stream;
    this.#chunks = asBytes(this.#stream, name);
    this.#reader = chunkReader(this.#chunks);
    this.#name = name;
    this.#run = run;
  }

  async read(into: Uint8Array): Promise<number> {
    try {
      const count = await this.#run.abortable(this.#reader.read(into));
      this.position += count;
      return count;
    } catch (error) {
      throw fileError(error, "read", this.#name);
    }
  }

  async close(): Promise<void> {
    if (this.#stream instanceof Readable) this.#stream.destroy();
    // Not awaited: an iterator that has stalled would never answer.
    this.#chunks.return(undefined).catch(() => {});
  }
}

async function* asBytes(chunks: Chunks, file: string): AsyncGenerator<Uint8Array> {
  let halfPair = "";
  for await (const chunk of chunks) {
    if (chunk instanceof Uint8Array) {
      yield chunk;
    } else if (typeof chunk === "string") {
      const text = halfPair + chunk;
      halfPair = text.slice(wholeLength(text));
      yield Buffer.from(text.slice(0, wholeLength(text)));
    } else {
      const remedy = "A stream of rows is a source as it is, without fromFile.";
      throw new RowfeedError("INVALID_DATA", `Expected bytes or text, but got ${quote(chunk)}. ${remedy}`, { file });
    }
  }
  yield Buffer.from(halfPair);
}
