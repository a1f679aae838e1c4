import { phrase, theOption } from "../../../base/phrase.js";
import { BACKSLASH } from "../../delimited/escape.js";
import type { TextSegment } from "../../segment.js";
import type { Lookahead } from "../bytes/lookahead.js";
import type { OpenFile } from "../open-file.js";
import { handleFooter } from "./footer.js";
import { mayHaveEscapes } from "./separator.js";
import { sniff } from "./sniff.js";

/** The first line by which Excel is told the separator. A spreadsheet that saves the file again quotes or pads it. */
const SEPARATOR_LINE = /^("?)sep=([\t -~])\1[,;\t]*(\r|\n|$)/i;

/** Delimited text, from its first data row on. `text` starts below the lines of the skipLines option. */
export async function readCsv(text: Lookahead, file: OpenFile): Promise<TextSegment> {
  const { options } = file;
  const announced = SEPARATOR_LINE.exec((await text.peek(4096)).toString("latin1"))?.[2];
  if (announced !== undefined) await text.skipLines(1);
  const skipped = (options.skipLines ?? 0) + (announced === undefined ? 0 : 1);

  const found = await sniff(text, skipped + 1, options.separator ?? announced, file);
  const { dialect, headers, headerRow, decimal, header, lineEnd } = found;
  const firstLine = found.bodyLine + (header ? (options.skipAfterHeader ?? 0) : 0);
  await text.skipLines(firstLine - 1 - skipped);

  const { separator, quote, trim, trailingSeparator } = dialect;
  const skipLines = found.topLine - 1;
  Object.assign(file.layout, { lineEnd, separator, quote, header, skipLines, trim, trailingSeparator, decimal });
  const onEscape = (line?: number): void => {
    file.layout.escape = BACKSLASH;
    file.guessed(
      phrase`Backslashes are read as escapes, since only then are the quotes sound. To choose, set ${theOption("escape")}.`,
      line,
    );
  };
  const seeksEscape = mayHaveEscapes(dialect, options);
  if (seeksEscape && dialect.escape) onEscape();
  else if (dialect.escape) file.layout.escape = dialect.escape;
  const hasCommas = separator === "," && headers.length > 1;
  return {
    kind: "text",
    input: handleFooter(text, separator, file),
    dialect,
    headers,
    firstLine,
    file: file.name,
    decimal: {
      mark: decimal ?? (separator === "," ? "." : undefined),
      evidence: decimal ? "numbers" : hasCommas ? "separator" : undefined,
    },
    headerRow,
    badRows: file.badRows(),
    onEscape: seeksEscape && !dialect.escape ? onEscape : undefined,
  };
}
