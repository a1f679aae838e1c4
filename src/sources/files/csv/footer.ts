import { quote } from "../../../base/errors.js";
import { optionNamed, phrase, theOption } from "../../../base/phrase.js";
import type { ByteReader } from "../../segment.js";
import { blocksOf, chunkReader, NO_BYTES } from "../bytes/chunks.js";
import { CR, LF, SPACE } from "../bytes/lines.js";
import type { OpenFile } from "../open-file.js";

const LONGEST_FOOTER = 16 * 2 ** 20;
const WATCHED_BYTES = 16 * 1024;
const TOTAL = /^"?((grand |sub)?totals?|sum|summe|gesamt|totaa?le?):?"?$/i;

/** `body` without its footer, if the options give one; otherwise all of it, with a warning if it ends in totals. */
export function handleFooter(body: ByteReader, separator: string, file: OpenFile): ByteReader {
  const { skipFooter } = file.options;
  if (skipFooter === undefined) return watchForTotals(body, separator, file);
  return skipFooter === 0 ? body : chunkReader(withoutLastLines(body, skipFooter, separator, file));
}

/** Where the last `count` lines that hold text start. */
function lastLinesStart(bytes: Buffer, count: number, separator: string): number {
  const blanks = [LF, CR, SPACE, separator.charCodeAt(0)];
  let at = bytes.length;
  for (let line = 0; line < count; line++) {
    while (at > 0 && blanks.includes(bytes[at - 1])) at--;
    const before = bytes.subarray(0, at);
    at = Math.max(before.lastIndexOf(LF), before.lastIndexOf(CR)) + 1;
  }
  return at;
}

async function* withoutLastLines(body: ByteReader, count: number, separator: string, file: OpenFile) {
  let held = NO_BYTES;
  for await (const block of blocksOf(body)) {
    held = Buffer.concat([held, block]);
    const footer = lastLinesStart(held, count, separator);
    yield held.subarray(0, footer);
    held = held.subarray(footer);
    if (held.length > LONGEST_FOOTER) {
      throw file.error(
        "LIMIT_EXCEEDED",
        phrase`${optionNamed("skipFooter")} needs lines that fit in ${LONGEST_FOOTER} bytes.`,
      );
    }
  }
}

function watchForTotals(body: ByteReader, separator: string, file: OpenFile): ByteReader {
  let tail = NO_BYTES;
  return {
    async read(into) {
      const count = await body.read(into);
      if (count > 0) {
        tail = Buffer.concat([tail, into.subarray(Math.max(0, count - WATCHED_BYTES), count)]).subarray(-WATCHED_BYTES);
        return count;
      }
      const start = lastLinesStart(tail, 1, separator);
      const [label, ...rest] = tail.toString("utf8", start).split(separator, 2);
      // A label that other rows have too is a category.
      if (rest.length > 0 && TOTAL.test(label.trim()) && !tail.subarray(0, start).includes(label + separator)) {
        const guess = `The last row starts with ${quote(label)}, and is read as data.`;
        file.guessed(phrase`${guess} If it holds totals, set ${theOption("skipFooter")} to 1.`);
      }
      return 0;
    },
  };
}
