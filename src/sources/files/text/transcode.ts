import { blocksOf, NO_BYTES } from "../bytes/chunks.js";
import { LineCounter } from "../bytes/lines.js";
import type { OpenFile } from "../open-file.js";
import type { Decoder } from "./decoders.js";

/** The rest of the file as UTF-8. `lines` has counted what came before. */
export async function* transcode(file: OpenFile, decode: Decoder, lines = new LineCounter()): AsyncGenerator<Buffer> {
  const convert = (block: Buffer): Buffer => {
    const { text, remark } = decode(block);
    const bytes = Buffer.from(text);
    const remarkAt = remark ? Buffer.byteLength(text.slice(0, remark.index)) : 0;
    const { line } = lines.add(bytes.subarray(0, remarkAt));
    if (remark?.code) throw file.error(remark.code, remark.message, line);
    if (remark) file.guessed(remark.message, line);
    lines.add(bytes.subarray(remarkAt));
    return bytes;
  };
  for await (const block of blocksOf(file.bytes)) yield convert(block);
  yield convert(NO_BYTES);
}
