// The leaves of lists, structs and maps, which are spelled in two ways.
import { Instant } from "../../schema/value.js";
import { instantOf } from "./column-values.js";
import { type Scaling, scaledValue } from "./numbers.js";

/** As a column of their type would give them, or as they stand in a cell's JSON text. */
export type LeafForm = "cell" | "json";

/** In JSON text, a time is spelled as a Date is, with any microseconds, and a duration stays in its stored unit. */
export function scaledLeaf(stored: number | bigint, scaling: Scaling, form: LeafForm): unknown {
  if (form === "json" && scaling.isSeconds) return stored;
  const value = scaledValue(stored, scaling);
  if (scaling.time === undefined) return value;
  const instant = instantOf(Number(value), scaling.time);
  if (form === "cell") return instant;
  const { milliseconds } = instant;
  const text = Number.isInteger(milliseconds) ? instant.toDate().toJSON() : null;
  return text ?? String(new Instant("timestamp", milliseconds));
}
