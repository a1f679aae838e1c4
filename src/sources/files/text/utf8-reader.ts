import { isAscii, isUtf8 } from "node:buffer";
import { phrase, theOption } from "../../../base/phrase.js";
import type { ByteReader } from "../../segment.js";
import { asBuffer, chunkReader } from "../bytes/chunks.js";
import { LineCounter } from "../bytes/lines.js";
import type { OpenFile } from "../open-file.js";
import { guessedWindows1252, MIXED_ENCODINGS } from "./decoders.js";
import { transcode } from "./transcode.js";

/**
 * Checks UTF-8 where it lands, in the caller's buffer. Unless UTF-8 is declared, the first byte outside ASCII decides,
 * however late it comes: all text before it is the same in UTF-8 and Windows-1252.
 */
export class Utf8Reader implements ByteReader {
  readonly #file: OpenFile;
  readonly #declared: boolean;
  /** Kept up only where the bytes cannot be read again. */
  readonly #lines = new LineCounter();
  #offset: number;
  #allAscii = true;
  #unfinished = new Uint8Array(0);
  #fallback: ByteReader | undefined;

  constructor(file: OpenFile, { offset, declared }: { offset: number; declared: boolean }) {
    this.#file = file;
    this.#offset = offset;
    this.#declared = declared;
  }

  async read(into: Uint8Array): Promise<number> {
    while (this.#fallback === undefined) {
      into.set(this.#unfinished);
      const count = await this.#file.bytes.read(into.subarray(this.#unfinished.length));
      const filled = into.subarray(0, this.#unfinished.length + count);
      const block = count === 0 ? filled : filled.subarray(0, wholeCharacters(filled));
      this.#unfinished = Uint8Array.from(filled.subarray(block.length));
      if (!this.#accept(block)) this.#fallback = await this.#fallBack(filled);
      else if (block.length > 0 || count === 0) return block.length;
    }
    return this.#fallback.read(into);
  }

  #accept(block: Uint8Array): boolean {
    if (!(this.#allAscii && isAscii(block))) {
      if (!isUtf8(block)) return false;
      this.#allAscii = false;
    }
    this.#offset += block.length;
    if (this.#file.disk === undefined) this.#lines.add(block);
    return true;
  }

  async #fallBack(block: Uint8Array): Promise<ByteReader> {
    const file = this.#file;
    const lines = (await file.disk?.linesBefore(this.#offset)) ?? this.#lines;
    const valid = validStart(asBuffer(block));
    if (this.#declared || !this.#allAscii || !isAscii(valid)) {
      const fault = `Byte 0x${block[valid.length].toString(16).toUpperCase()} is not valid UTF-8`;
      const message = this.#declared
        ? phrase`${fault}, which ${file.layout.byteOrderMark ? "the byte-order mark" : theOption("encoding")} declares.`
        : phrase`${fault}, though the text before it is. ${MIXED_ENCODINGS}`;
      throw file.error("INVALID_DATA", message, lines.add(valid).line);
    }
    file.layout.encoding = "windows-1252";
    file.bytes.unread(block);
    return chunkReader(transcode(file, guessedWindows1252(), lines));
  }
}

/** The length of `bytes` without a last character that is cut short. */
function wholeCharacters(bytes: Uint8Array): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) break;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

function validStart(bytes: Buffer): Buffer {
  const mended = Buffer.from(bytes.toString());
  let length = 0;
  while (length < bytes.length && bytes[length] === mended[length]) length++;
  // A broken character may start as its replacement does.
  while (!isUtf8(bytes.subarray(0, length))) length--;
  return bytes.subarray(0, length);
}
