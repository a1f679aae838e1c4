import { BATCH_TEXT_BYTES } from "../schema/batch.js";
import type { ColumnSlot } from "../schema/column-slot.js";
import type { Sample } from "../schema/infer.js";
import type { Value } from "../schema/value.js";
import { valueAt } from "../sources/columns/column-values.js";
import type { ColumnValues } from "../sources/segment.js";
import { valueIn } from "./cell-values.js";
import type { Pass } from "./pass.js";

interface Sampled extends Sample {
  readonly slot: ColumnSlot;
  readonly firstIndex: number;
  readonly characters: number;
}

function sampleOf(column: ColumnValues, slot: ColumnSlot, from: number, rows: number, pass: Pass): Sampled {
  const byCode = new Map<unknown, Value | null>();
  const distinct = new Set<Value>();
  let [count, characters, firstIndex] = [0, 0, -1];
  for (let index = 0; index < rows; index++) {
    const code = column.values[from + index];
    let value = byCode.get(code);
    if (value === undefined) {
      value = valueIn(slot, valueAt(column, from + index), index, pass);
      if (column.dictionary !== undefined) byCode.set(code, value);
      if (value !== null) distinct.add(value);
    }
    if (value === null) continue;
    if (count++ === 0) firstIndex = index;
    if (typeof value === "string") characters += value.length;
  }
  return { slot, values: [...distinct], count, firstIndex, characters };
}

/**
 * Chooses the types of dictionary and time columns from the `rows` that are to make the next batch, as the packer
 * would at its end. Those rows can then be copied like any others.
 */
export function settleAhead(
  columns: readonly ColumnValues[],
  slots: readonly (ColumnSlot | undefined)[],
  from: number,
  rows: number,
  pass: Pass,
): void {
  const samples = slots.flatMap((slot, field) => {
    const { dictionary, time } = columns[field];
    return slot && !slot.reader && (dictionary || time) ? [sampleOf(columns[field], slot, from, rows, pass)] : [];
  });
  // Then the batch ends early, and only its own rows count.
  if (samples.reduce((sum, { characters }) => sum + characters, 0) > BATCH_TEXT_BYTES) return;
  for (const sample of samples) if (sample.count > 0) sample.slot.settle(sample, sample.firstIndex);
}
