import { isAscii } from "node:buffer";
import { type ErrorCode, quote } from "../../../base/errors.js";
import type { Wording } from "../../../base/phrase.js";
import { phrase, theOption } from "../../../base/phrase.js";
import { wholeLength } from "../bytes/byte-stream.js";
import { NO_BYTES } from "../bytes/chunks.js";

/** Something to say about the character at `index` of the decoded text. With a code, it is an error. */
export interface Remark {
  readonly index: number;
  readonly message: Wording;
  readonly code?: ErrorCode;
}

/** Decodes a file block by block. An empty block is the end. */
export type Decoder = (block: Buffer) => { text: string; remark?: Remark };

export const MIXED_ENCODINGS = phrase`The file mixes encodings: save all of it as UTF-8, or choose one with ${theOption("encoding")}.`;

function invalidAt(index: number, encoding: string): Remark | undefined {
  const message = phrase`The text here is not valid ${encoding}. It is cut short or damaged, or ${theOption("encoding")} must name another.`;
  return index < 0 ? undefined : { index, message, code: "INVALID_DATA" };
}

export function utf16Decoder(encoding: string): Decoder {
  let unfinished = NO_BYTES;
  return (block) => {
    if (block.length === 0) return { text: "", remark: invalidAt(unfinished.length > 0 ? 0 : -1, encoding) };
    const bytes = Buffer.concat([unfinished, block]);
    const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
    const all = (encoding === "utf-16be" ? Buffer.from(units).swap16() : units).toString("utf16le");
    const text = all.slice(0, wholeLength(all));
    unfinished = bytes.subarray(2 * text.length);
    return { text, remark: invalidAt(text.isWellFormed() ? -1 : text.search(/\p{Surrogate}/u), encoding) };
  };
}

export function codePageDecoder(encoding: string): Decoder {
  const decoder = new TextDecoder(encoding);
  return (block) => {
    // Outside a stream, some versions of Node read Windows-1252 as Latin-1, which lacks € and curly quotes.
    const text = decoder.decode(block, { stream: block.length > 0 });
    return { text, remark: invalidAt(text.indexOf("\ufffd"), encoding) };
  };
}

/** As Latin-1: Latin, Greek and Cyrillic letters, punctuation, emoji, or two wide characters, all in UTF-8. */
const UTF8_TEXT =
  /[\xc2-\xc5\xce-\xd1][\x80-\xbf]|\xe2[\x80-\x82][\x80-\xbf]|\xf0\x9f[\x80-\xbf]{2}|(?:[\xe0-\xef][\x80-\xbf]{2}){2}/;
/** As Latin-1: a byte that Windows-1252 lacks, or a run of accented letters such as no Western word has. */
const OTHER_SCRIPT = /[\x81\x8d\x8f\x90\x9d]|(?:([\x80-\xff])(?!\1)){3}[\x80-\xff]/;
const LONGEST_PATTERN = 6;

/** Windows-1252, for as long as the bytes bear that guess out. */
export function guessedWindows1252(): Decoder {
  const decode = codePageDecoder("windows-1252");
  let before = "";
  let announced = false;
  return (block) => {
    const raw = before + block.toString("latin1");
    const overlap = before.length;
    before = raw.slice(1 - LONGEST_PATTERN);
    if (isAscii(block)) return { text: raw.slice(overlap) };
    const { text } = decode(block);
    const doubt = doubtAbout(raw);
    if (doubt) return { text, remark: { ...doubt, index: Math.max(0, doubt.index - overlap) } };
    if (announced) return { text };
    announced = true;
    const index = text.search(/\P{ASCII}/u);
    const guess = `The file is not UTF-8, so it is read as Windows-1252, in which this line has ${quote(text[index])}.`;
    return { text, remark: { index, message: phrase`${guess} If that is wrong, set ${theOption("encoding")}.` } };
  };
}

function doubtAbout(raw: string): Remark | undefined {
  const [utf8, foreign] = [raw.search(UTF8_TEXT), raw.search(OTHER_SCRIPT)];
  if (utf8 >= 0 && (foreign < 0 || utf8 <= foreign)) {
    const message = phrase`This line holds UTF-8, though the text before it is not UTF-8. ${MIXED_ENCODINGS}`;
    return { index: utf8, message, code: "INVALID_DATA" };
  }
  const message = phrase`The text is neither UTF-8 nor, by its look, Windows-1252. Name its encoding with ${theOption("encoding")}, such as "windows-1251", "shift_jis", "gbk" or "windows-1252".`;
  return foreign < 0 ? undefined : { index: foreign, message, code: "AMBIGUOUS_DATA" };
}
