// Reverses native/text/spelling.cc.
import { Instant } from "../../schema/value.js";
import type { Note } from "./notes.js";

/** What stands in a class list for the classes that a one-class target lacks. No row has them. */
export const NO_CLASSES = ["%~none", "%~other"];

/** The text as C5.0 reads it: a backslash keeps the next character, and other runs of spaces become one. */
export const readEscapes = (text: string): string =>
  text.replace(/\\(.)|[ \t\r\n]+/gsu, (_, kept: string | undefined) => kept ?? " ");

/** The number that ends the stand-in of a value that was too long, if `spelled` is one. */
export const standInNumber = (spelled: string): string | undefined => /%~(\d+)$/.exec(spelled)?.[1];

/** A name or value that rowfeed spelled, as it was. */
export function unspell(spelled: string, note: Note = {}): string {
  const long = note.long?.[standInNumber(spelled) ?? ""];
  if (long !== undefined) return long;
  return readEscapes(spelled).replace(/(?:%[0-9A-F]{2})+/g, (run) =>
    Buffer.from(run.replaceAll("%", ""), "hex").toString(),
  );
}

/** A cell that rowfeed wrote, as text that reads as its value. Null is missing. */
export function readCell(spelled: string, note: Note = {}): string | null {
  if (spelled === "?") return null;
  if (note.type !== "timestamp") return unspell(spelled, note);
  if (note.subsecond) return String(new Instant(note.local ? "localTimestamp" : "timestamp", Number(spelled)));
  return note.local ? spelled : `${spelled}Z`;
}
