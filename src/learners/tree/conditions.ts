// Tests in the user's terms.

import { printable } from "../../base/errors.js";
import { grouped } from "../../base/text-table.js";
import type { Column } from "../../schema/schema.js";
import { DAY_MS } from "../../schema/value.js";
import type { Bound, TreeCondition } from "./details.js";

const FLOAT32_DIGITS = 9;

/** The number with the fewest digits that makes the same float32 cell. */
export function shortestCell(cell: number): number {
  for (let digits = 1; digits < FLOAT32_DIGITS; digits++) {
    const short = Number(cell.toPrecision(digits));
    if (Math.fround(short) === cell) return short;
  }
  return Number(cell.toPrecision(FLOAT32_DIGITS));
}

export function boundOf(column: Column, value: number): Bound {
  if (column.type === "ordered") return column.levels?.[value] ?? value;
  if (column.type === "number") return value;
  const time = new Date(column.type === "date" ? value * DAY_MS : value).toJSON() ?? String(value);
  if (column.type === "date") return time.split("T")[0];
  return time.replace(/(\.000)?Z$/, column.local ? "" : "Z");
}

/** Quotes a value that could be taken for a part of the text around it. */
const valueText = (value: Bound | boolean): string =>
  printable(/[,{}"]|^\s|\s$/.test(String(value)) ? JSON.stringify(value) : String(value));

/** A list for one line, cut short after `most` items. */
export function listText(items: readonly (string | boolean)[], most: number): string {
  const shown = items.slice(0, most).map(valueText).join(", ");
  return items.length > most ? `${shown}, … ${grouped(items.length - most)} more` : shown;
}

export function conditionText(condition: TreeCondition, mostValues = Infinity): string {
  const column = printable(condition.column);
  if (condition.operator === "in") {
    const values = listText(condition.values, mostValues);
    return condition.values.length === 1 ? `${column} = ${values}` : `${column} in {${values}}`;
  }
  const blend = condition.blend === undefined ? "" : ` [fuzzy ${condition.blend.join(" to ")}]`;
  return `${column} ${condition.operator} ${valueText(condition.threshold)}${blend}`;
}
