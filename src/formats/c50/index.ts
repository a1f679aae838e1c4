import type { FieldKind } from "../../native/writer.js";
import type { Column } from "../../schema/schema.js";
import { type Format, kindInText } from "../format.js";
import { namesLines } from "./names-file.js";

function kindOf(column: Column): FieldKind {
  if (column.type !== "timestamp") return kindInText(column);
  // C5.0's timestamps have no zone and no fraction of a second, so finer ones are written as milliseconds.
  return column.subsecond ? "number" : "localTimestamp";
}

export const c50: Format = {
  name: "c50",
  syntax: "c50",
  suffix: ".data",
  plan: { wholeSeconds: true },
  isFloat32: true,
  isFeatures: false,
  fields: ({ columns }) => columns.map((column, index) => ({ kind: kindOf(column), column: index })),
  companions: (schema, levels) => [{ suffix: ".names", text: inPieces(namesLines(schema, levels)) }],
};

function* inPieces(lines: readonly string[], size = 1024): Generator<string, void> {
  for (let from = 0; from < lines.length; from += size) yield lines.slice(from, from + size).join("");
}
