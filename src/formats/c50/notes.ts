// Comments at the end of a .names file, which hold what C5.0's syntax cannot, so that rowfeed reads back what it wrote.
import { isRecord } from "../../base/check-options.js";
import { RowfeedError } from "../../base/errors.js";
import type { Column } from "../../schema/schema.js";

const VERSION = 1;
const MARK = "| rowfeed format";
const NOTE = "| rowfeed column";

/** Where a column differs from its declaration. `name` is set for the weights, and `levels` where there are under two. */
export interface Note extends Partial<Pick<Column, "name" | "type" | "levels" | "local" | "subsecond">> {
  /** The values that were too long, by the number after "%~" in their stand-ins. */
  readonly long?: Readonly<Record<string, string>>;
}

/** `notes` has one for each column, in order. */
export function* noteLines(notes: readonly Note[]): Generator<string, void> {
  yield `${MARK} ${VERSION}\n`;
  for (const [index, note] of notes.entries()) {
    const text = JSON.stringify(note);
    if (text !== "{}") yield `${NOTE} ${index + 1} ${text}\n`;
  }
}

/** The notes in a .names file by their column's index from 0, or undefined if rowfeed did not write it. */
export function readNotes(names: string, file?: string): Map<number, Note> | undefined {
  const lines = names.split(/\r\n?|\n/);
  const mark = lines.find((line) => line.startsWith(`${MARK} `));
  if (mark === undefined) return undefined;
  if (Number(mark.slice(MARK.length)) !== VERSION) {
    throw new RowfeedError("UNSUPPORTED_FORMAT", "A newer rowfeed wrote it. Upgrade rowfeed.", { file });
  }
  const notes = new Map<number, Note>();
  for (const [index, line] of lines.entries()) {
    if (!line.startsWith(`${NOTE} `)) continue;
    const note = parseJson(line.slice(line.indexOf("{")));
    if (!isRecord(note)) throw new RowfeedError("INVALID_DATA", "This comment is damaged.", { file, line: index + 1 });
    notes.set(Number.parseInt(line.slice(NOTE.length), 10) - 1, note);
  }
  return notes;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
