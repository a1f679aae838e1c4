import { createGunzip, type Gunzip } from "node:zlib";
import { RowfeedError } from "../../../base/errors.js";
import { blocksOf } from "./chunks.js";
import { LineCounter } from "./lines.js";
import type { Lookahead } from "./lookahead.js";

// A stream that fails drops the output that it holds. Holding none makes an error's line exact.
const STREAM_OPTIONS = { chunkSize: 1024 * 1024, highWaterMark: 1 };

const PADDING_STEP = 4096;

/** The contents of gzip data, of one member or several. */
export async function* gunzip(source: Lookahead, file: string): AsyncGenerator<Uint8Array> {
  const lines = new LineCounter();
  const damaged = (fault: string, cause?: Error): RowfeedError =>
    new RowfeedError("INVALID_DATA", `The gzip data ${fault}. Copy or compress the file again.`, {
      file,
      line: lines.line,
      cause,
    });
  do {
    const inflater = createGunzip(STREAM_OPTIONS);
    const fed = feed(source, inflater).catch((error) => inflater.destroy(error));
    try {
      for await (const block of inflater) {
        lines.add(block);
        yield block;
      }
    } catch (error) {
      if (!(error instanceof Error && "code" in error && String(error.code).startsWith("Z_"))) throw error;
      throw damaged(
        error.code === "Z_BUF_ERROR" ? "is truncated: it ends here" : `is damaged (${error.message})`,
        error,
      );
    }
    await fed;
  } while (await skipPadding(source));
}

/** Node's inflater stops, without a word, at a zero byte after a member. What it leaves goes back to `source`. */
async function feed(source: Lookahead, inflater: Gunzip): Promise<void> {
  let size = 0;
  for await (const block of blocksOf(source)) {
    if (inflater.destroyed) return;
    await new Promise((written) => inflater.write(block, written));
    size += block.length;
    const left = size - inflater.bytesWritten;
    if (left > 0) return source.unread(block.subarray(-left));
  }
  inflater.end();
}

/** Tells whether anything follows the zero bytes. */
async function skipPadding(source: Lookahead): Promise<boolean> {
  for (let head = await source.peek(1); head.length > 0; head = await source.peek(PADDING_STEP)) {
    const start = head.findIndex((byte) => byte !== 0);
    source.skip(start < 0 ? head.length : start);
    if (start >= 0) return true;
  }
  return false;
}
