import { phrase, theOption } from "../../../base/phrase.js";
import { chunkReader } from "../bytes/chunks.js";
import { Lookahead } from "../bytes/lookahead.js";
import type { OpenFile } from "../open-file.js";
import { codePageDecoder, utf16Decoder } from "./decoders.js";
import { transcode } from "./transcode.js";
import { Utf8Reader } from "./utf8-reader.js";

const SAMPLE_BYTES = 4096;

const BYTE_ORDER_MARKS = [
  { encoding: "utf-8", mark: Buffer.of(0xef, 0xbb, 0xbf) },
  { encoding: "utf-16le", mark: Buffer.of(0xff, 0xfe) },
  { encoding: "utf-16be", mark: Buffer.of(0xfe, 0xff) },
];

/** The file's text as valid UTF-8, without a byte-order mark. */
export async function decodeText(file: OpenFile): Promise<Lookahead> {
  const head = await file.bytes.peek(SAMPLE_BYTES);
  const marked = BYTE_ORDER_MARKS.find(({ mark }) => mark.equals(head.subarray(0, mark.length)));
  const named = file.options.encoding && new TextDecoder(file.options.encoding).encoding;
  const encoding = marked?.encoding ?? named ?? unmarkedUtf16(head);
  if (encoding === undefined && looksBinary(head)) {
    const remedy = phrase`If it is text, name its encoding with ${theOption("encoding")}.`;
    throw file.error("UNSUPPORTED_FORMAT", phrase`It is binary data in a format that rowfeed does not know. ${remedy}`);
  }
  const offset = marked?.mark.length ?? 0;
  file.bytes.skip(offset);
  Object.assign(file.layout, { encoding: encoding ?? "utf-8", byteOrderMark: marked !== undefined });
  if (encoding === undefined || encoding === "utf-8") {
    return new Lookahead(new Utf8Reader(file, { offset, declared: encoding !== undefined }));
  }
  const decoder = encoding.startsWith("utf-16") ? utf16Decoder(encoding) : codePageDecoder(encoding);
  return new Lookahead(chunkReader(transcode(file, decoder)));
}

/** A table's separators, digits and line ends are ASCII, which UTF-16 pairs with a zero byte on one side. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const units = Math.floor(head.length / 2);
  const asciiUnits = (low: number): number => {
    let count = 0;
    for (let at = 0; at < 2 * units; at += 2) if (head[at + 1 - low] === 0 && head[at + low] >= 9) count++;
    return count;
  };
  const [little, big] = [asciiUnits(0), asciiUnits(1)];
  const [most, fewest] = [Math.max(little, big), Math.min(little, big)];
  if (most < 2 || most < units / 10 || fewest > most / 4) return undefined;
  const encoding = little > big ? "utf-16le" : "utf-16be";
  const text = new TextDecoder(encoding).decode(head);
  const hasLines = /[\r\n]/.test(text) || most > units / 2;
  return hasLines && !/(?![\t\r\n])\p{Cc}/u.test(text) ? encoding : undefined;
}

/** Text may hold a stray control character. Binary data is full of them. */
function looksBinary(head: Buffer): boolean {
  // Tabs, line ends, escapes and the ASCII separators are text.
  const controls = head.filter((byte) => byte < 0x1b && (byte < 0x09 || byte > 0x0d) && byte !== 0x01).length;
  return controls > 4 && controls > head.length / 25;
}
