import type { JsonSegment, RowSegment } from "../../segment.js";
import { asBuffer, blocksOf } from "../bytes/chunks.js";
import { LF } from "../bytes/lines.js";
import type { Lookahead } from "../bytes/lookahead.js";
import type { OpenFile } from "../open-file.js";
import { JsonRows } from "./json-rows.js";
import { parseValue } from "./parse-row.js";

/** JSON Lines or one JSON array, a block of rows at a time. */
export async function* readJson(text: Lookahead, file: OpenFile): AsyncGenerator<RowSegment | JsonSegment> {
  const rows = new JsonRows(file);
  for await (const bytes of blocksOf(text)) {
    const end = bytes.lastIndexOf(LF) + 1;
    rows.add(bytes.subarray(0, end));
    const isScannable = end > 0 && rows.hasObjectLines && !file.request.keepsNested;
    if (isScannable) text.unread(bytes.subarray(end));
    else rows.add(bytes.subarray(end));
    if (rows.isReady) yield rows.take();
    if (!isScannable) continue;
    if ((await text.peek(1)).length === 0) break;
    yield jsonSegment(text, rows, file);
    return;
  }
  rows.end();
  if (rows.isReady) yield rows.take();
}

function jsonSegment(input: Lookahead, rows: JsonRows, { name: file }: OpenFile): JsonSegment {
  const { splitter } = rows;
  const dialect = { syntax: "csv", separator: ",", quote: "" } as const;
  return {
    kind: "json",
    lines: { kind: "text", input, dialect, headers: [], firstLine: splitter.line, file },
    file,
    isBetweenRows: () => splitter.isBetweenRows,
    rowsOf(block) {
      if (block === undefined) {
        rows.end();
      } else {
        splitter.line = block.firstLine;
        rows.add(asBuffer(block.bytes).subarray(0, block.size));
      }
      return rows.take();
    },
    passOver(count) {
      rows.keptCount += count;
    },
    parseValue,
  };
}
