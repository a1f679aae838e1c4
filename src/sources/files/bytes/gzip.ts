import { createGunzip, type Gunzip } from "node:zlib";
import { RowfeedError } from "../../../base/errors.js";
import type { ByteReader } from "../../segment.js";
import { blocksOf } from "./chunks.js";
import { LineCounter } from "./lines.js";

// A stream that fails drops the output that it holds. Holding none makes an error's line exact.
const STREAM_OPTIONS = { chunkSize: 1024 * 1024, highWaterMark: 1 };

/** The contents of gzip data, of one member or several. */
export async function* gunzip(source: ByteReader, file: string): AsyncGenerator<Uint8Array> {
  const inflater = createGunzip(STREAM_OPTIONS);
  const lines = new LineCounter();
  feed(source, inflater).catch((error) => inflater.destroy(error));
  try {
    for await (const block of inflater) {
      lines.add(block);
      yield block;
    }
  } catch (error) {
    if (!(error instanceof Error && "code" in error && String(error.code).startsWith("Z_"))) throw error;
    const fault = error.code === "Z_BUF_ERROR" ? "is truncated: it ends here" : `is damaged (${error.message})`;
    const message = `The gzip data ${fault}. Copy or compress the file again.`;
    throw new RowfeedError("INVALID_DATA", message, { file, line: lines.line, cause: error });
  }
}

async function feed(source: ByteReader, inflater: Gunzip): Promise<void> {
  for await (const block of blocksOf(source)) {
    if (inflater.destroyed) return;
    await new Promise((written) => inflater.write(block, written));
  }
  inflater.end();
}
