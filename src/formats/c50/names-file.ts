import { spellList } from "../../native/writer.js";
import { type Column, columnIndex, levelsOf, requireTarget, type Schema } from "../../schema/schema.js";
import type { WrittenLevels } from "../format.js";
import { type Note, noteLines } from "./notes.js";
import { NO_CLASSES, standInNumber } from "./spelling.js";

const WEIGHT_NAME = "case weight";

/** The lines of the .names file. */
export function namesLines(schema: Schema, written: WrittenLevels): string[] {
  const target = requireTarget(schema.target, "The c50 format");
  const { columns, weight } = schema;
  const names = spellList(
    "c50",
    columns.map(({ name }) => name),
  );
  const declarations = columns.map((column, index) => {
    const name = column.name === weight ? WEIGHT_NAME : names[index];
    return `${name}: ${declaration(column, column.name === target)}.\n`;
  });
  const notes = notesOf(schema, written).map((note, index) => {
    const { name } = columns[index];
    return name === weight || standInNumber(names[index]) ? { name, ...note } : note;
  });
  return [`${names[columnIndex(columns, target)]}.\n\n`, ...declarations, "\n", ...noteLines(notes)];
}

function declaration(column: Column, isTarget: boolean): string {
  const { type, subsecond } = column;
  const levels = levelsOf(column);
  if (levels === undefined) return type === "number" || subsecond ? "continuous" : type === "text" ? "ignore" : type;
  // C5.0 fails on a list of fewer than two values.
  if (levels.length < 2 && !isTarget) return "ignore";
  const values = [...spellList("c50", levels), ...NO_CLASSES.slice(0, Math.max(0, 2 - levels.length))];
  return `${type === "ordered" ? "[ordered] " : ""}${values.join(",")}`;
}

/** What it takes to read each column's cells back. */
export function notesOf({ columns }: Schema, written: WrittenLevels): Note[] {
  return columns.map(({ type, levels, local, subsecond }, index) => {
    const all = levels ?? written.get(index) ?? [];
    const long = spellList("c50", all).flatMap((spelled, code) => (standInNumber(spelled) ? [[code, all[code]]] : []));
    const isListless = levels !== undefined && levels.length < 2;
    return {
      ...((isListless || type === "boolean" || type === "text" || type === "timestamp") && { type }),
      ...(isListless && { levels }),
      ...(local && { local }),
      ...(subsecond && { subsecond }),
      ...(long.length > 0 && { long: Object.fromEntries(long) }),
    };
  });
}
