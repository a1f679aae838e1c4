import { quote, RowfeedError } from "../../../base/errors.js";
import { didYouMean } from "../../../base/suggest.js";
import { type Note, readNotes } from "../../../formats/c50/notes.js";
import { readEscapes } from "../../../formats/c50/spelling.js";
import { type Attribute, attributeOf, listed } from "./attribute.js";
import { type Entry, parseEntries } from "./entries.js";

/** A file that does not follow the syntax at all, as one of prose does not. */
export class NotNamesError extends RowfeedError {}

/** What a .names file declares, in the order of the data's fields. */
export interface Names {
  readonly attributes: readonly Attribute[];
  readonly target: Attribute;
  readonly weight?: Attribute;
}

/** Attributes by the names that the file gives them. */
type Declared = Map<string, Attribute>;

const SELECTION = /^attributes (in|ex)cluded$/;
const WEIGHT = "case weight";

export function parseNames(text: string, file: string): Names {
  const [first, ...entries] = parseEntries(text);
  const stray = entries.find(({ head, tail }) => head.length !== 1 || !tail?.length);
  if (first === undefined || entries.length === 0 || stray) {
    const found = stray ? `Found ${quote(stray.head.join(", "))}` : "It declares no columns";
    const message = `${found}, but a C5.0 .names file has the target, then lines such as "age: continuous."`;
    throw new NotNamesError("INVALID_DATA", message, { file, line: stray?.line });
  }
  const isSelection = ({ head }: Entry): boolean => SELECTION.test(head[0]);
  const declared = declare(
    entries.filter((entry) => !isSelection(entry)),
    readNotes(text, file),
    file,
  );
  const target = targetOf(first, declared, file);
  const weight = declared.get(WEIGHT);
  for (const { head, tail, line } of entries.filter(isSelection)) {
    const selected = new Set(tail?.map((word) => named(word, declared, file, line)));
    for (const attribute of declared.values()) {
      const isLeftOut = selected.has(attribute) === head[0].endsWith("excluded");
      if (isLeftOut && attribute !== target && attribute !== weight) attribute.declaration = "ignore";
    }
  }
  return { attributes: [...new Set([...declared.values(), target])], target, weight };
}

function declare(entries: readonly Entry[], notes: ReadonlyMap<number, Note> | undefined, file: string): Declared {
  const declared: Declared = new Map();
  for (const [index, entry] of entries.entries()) {
    const column = readEscapes(entry.head[0]);
    if (declared.has(column)) {
      throw new RowfeedError("INVALID_DATA", "The column is declared twice.", { file, line: entry.line, column });
    }
    declared.set(column, attributeOf(entry, notes && (notes.get(index) ?? {}), file));
  }
  return declared;
}

function named(word: string, declared: Declared, file: string, line: number): Attribute {
  const name = readEscapes(word);
  const attribute = declared.get(name);
  if (attribute) return attribute;
  const message = `No column ${quote(name)} is declared.${didYouMean(name, declared.keys())}`;
  throw new RowfeedError("INVALID_DATA", message, { file, line });
}

/** The first entry names the target or, in older files, lists the classes of one more field at the end. */
function targetOf({ head, tail, line }: Entry, declared: Declared, file: string): Attribute {
  if (tail !== undefined) {
    const message = tail.every((word) => Number.isFinite(Number(word)))
      ? "Classes made by thresholds on a numeric target are not supported. Put the classes in a column of the data."
      : "The first entry must name the target, or list the classes.";
    throw new RowfeedError("UNSUPPORTED_FORMAT", message, { file, line });
  }
  if (head.length === 1) return named(head[0], declared, file, line);
  let name = "class";
  while (declared.has(name)) name += "_";
  return { name, ...listed(head, undefined) };
}
