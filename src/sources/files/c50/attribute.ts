import { type Place, quote, RowfeedError } from "../../../base/errors.js";
import { didYouMean } from "../../../base/suggest.js";
import type { Note } from "../../../formats/c50/notes.js";
import { NO_CLASSES, readCell, readEscapes, unspell } from "../../../formats/c50/spelling.js";
import type { ColumnDeclaration, ColumnType } from "../../../schema/schema.js";
import type { Entry } from "./entries.js";

/** One column of C5.0 data. */
export interface Attribute {
  readonly name: string;
  declaration: ColumnDeclaration;
  readonly levels?: readonly string[];
  /** Declared `time`: hours, minutes and seconds. */
  readonly isTime?: boolean;
  /** Set if rowfeed wrote the files. Only then is %3F a stand-in. */
  readonly note?: Note;
}

type Typing = Pick<Attribute, "declaration" | "levels" | "isTime">;

const KEYWORDS = new Map<string, ColumnDeclaration>([
  ["continuous", "number"],
  ["time", "number"],
  ["date", "date"],
  ["timestamp", "timestamp"],
  ["label", "text"],
  ["ignore", "ignore"],
]);
const ORDERED = /^\[ordered\][ \t]*/;
/** Shorter words come near a keyword by chance. */
const SHORTEST_TYPO = 6;

export const readWord = (word: string, note: Note | undefined): string =>
  note ? unspell(word, note) : readEscapes(word);

/** A field of the data as text that reads as its value. Null is missing. */
export function readField(field: string, { note, isTime }: Attribute): string | null {
  if (note) return readCell(field, note);
  const text = readEscapes(field);
  return text === "?" ? null : isTime ? inSeconds(text) : text;
}

/** A time of day as seconds since midnight. Other text is left for the column to refuse. */
function inSeconds(text: string): string {
  const [, hours, minutes, seconds] = /^(\d\d?):([0-5]?\d):([0-5]?\d)$/.exec(text) ?? [];
  return hours === undefined ? text : String(3600 * Number(hours) + 60 * Number(minutes) + Number(seconds));
}

export function attributeOf(entry: Entry, note: Note | undefined, file: string): Attribute {
  const name = note?.name ?? readWord(entry.head[0], note);
  const typing = note?.type
    ? typed(note.type, note.levels)
    : declaredTyping(entry, note, { file, line: entry.line, column: name });
  return { name, note, ...typing };
}

function declaredTyping({ tail = [], isDerived }: Entry, note: Note | undefined, place: Place): Typing {
  if (isDerived) {
    const message = "Columns derived with := are not supported. Remove the line, or add the column to the data.";
    throw new RowfeedError("UNSUPPORTED_FORMAT", message, place);
  }
  const [word] = tail;
  if (tail.length > 1 || ORDERED.test(word)) return listed(tail, note);
  if (/^discrete(\s+\d+)?$/.test(word)) return { declaration: "category" };
  const declaration = KEYWORDS.get(word);
  if (declaration !== undefined) return { declaration, isTime: word === "time" };
  // A list of one value is a constant column, unless that value is all but a keyword.
  const meant = word.length < SHORTEST_TYPO ? "" : didYouMean(word, KEYWORDS.keys());
  if (meant === "") return listed(tail, note);
  throw new RowfeedError("INVALID_DATA", `${quote(word)} is not a type.${meant}`, place);
}

export function listed([first, ...rest]: readonly string[], note: Note | undefined): Typing {
  const words = [first.replace(ORDERED, ""), ...rest].filter(
    (word) => word !== "?" && !(note && NO_CLASSES.includes(word)),
  );
  return typed(ORDERED.test(first) ? "ordered" : "category", [...new Set(words.map((word) => readWord(word, note)))]);
}

const typed = (type: ColumnType, levels: readonly string[] | undefined): Typing =>
  type === "ordered" ? { declaration: { ordered: levels ?? [] } } : { declaration: type, levels };
