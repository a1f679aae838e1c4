import { RowfeedError } from "../../base/errors.js";
import { DAY_MS, Instant } from "../../schema/value.js";
import type { ColumnSegment, ColumnValues, SourceRequest } from "../segment.js";

export const instantOf = (value: number, time: Instant["kind"]): Instant =>
  new Instant(time, time === "date" ? value * DAY_MS : value);

/** The value in one row, with its dictionary or time unit applied. */
export function valueAt({ values, dictionary, time }: ColumnValues, row: number): unknown {
  const value = values[row];
  if (dictionary !== undefined) return typeof value === "number" && value >= 0 ? dictionary.at(value) : null;
  if (time === undefined || typeof value !== "number" || Number.isNaN(value)) return value;
  return instantOf(value, time);
}

export type ColumnDescription = Pick<ColumnValues, "name" | "isNested" | "isOrdered">;
export type ColumnCells = Pick<ColumnValues, "values" | "dictionary" | "time" | "dismiss">;

/** A column that was not decoded has no cells, and its values are all missing. */
export function columnValues(
  { name, isNested, isOrdered }: ColumnDescription,
  cells: ColumnCells | undefined,
  length: number,
): ColumnValues {
  return {
    name,
    isNested,
    isOrdered,
    values: cells?.values ?? { length },
    dictionary: cells?.dictionary,
    time: cells?.time,
    dismiss: cells?.dismiss,
  };
}

/** Which of a table's columns must be decoded. */
export function wantedColumns(names: readonly string[], request: SourceRequest): boolean[] {
  const counts = new Map<string, number>();
  for (const name of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return names.map((name) => name === "" || counts.get(name) !== 1 || request.isWanted(name));
}

/** The user's arrays are read a slice at a time, and reading past the end of one would give missing values. */
export function checkIntact({ columns, rowCount, file }: ColumnSegment): void {
  const shrunk = columns.find(({ values }) => values.length < rowCount);
  if (shrunk === undefined) return;
  const message = "Its array was detached or shortened while it was being read. Leave it alone until the call ends.";
  throw new RowfeedError("INVALID_DATA", message, { file, column: shrunk.name });
}
