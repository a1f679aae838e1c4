import { isBigInt64Array, isBigUint64Array } from "node:util/types";
import type { Intake } from "../../pipeline/intake.js";
import type { Batch } from "../../schema/batch.js";
import type { ColumnSlot } from "../../schema/column-slot.js";
import { uniqueNames } from "../../schema/names.js";
import type { Packer } from "../packer.js";
import type { ColumnsPart, ColumnValues } from "../part.js";
import { checkIntact, valueAt } from "./column-values.js";

/** Rows copied at a time, column by column: few enough that the cells they go to stay in the processor's cache. */
const SLICE_ROWS = 512;

interface Slice {
  readonly batch: Batch;
  readonly from: number;
  readonly count: number;
}

export function* packColumns(part: ColumnsPart, intake: Intake, packer: Packer): Generator<Batch, void> {
  intake.decimalHint = intake.lineOf = undefined;
  const names = part.columns.map(({ name }) => name);
  const slots = intake.bindHeader(uniqueNames(names, intake.run, part.file));
  const isComplete = slots.filter((slot) => slot !== undefined).length === intake.slots.length;
  for (let from = 0; from < part.rowCount; ) {
    checkIntact(part);
    const batch = packer.open();
    const { cells, width, rowCount } = batch;
    const slice = { batch, from, count: Math.min(packer.room, SLICE_ROWS, part.rowCount - from) };
    if (!isComplete) cells.fill(Number.NaN, rowCount * width, (rowCount + slice.count) * width);
    slots.forEach((slot, field) => {
      if (slot !== undefined) packSlice(part.columns[field], slot, slice, packer);
    });
    batch.rowCount += slice.count;
    from += slice.count;
    if (packer.room === 0) yield packer.finishBatch();
  }
}

function packSlice(column: ColumnValues, slot: ColumnSlot, slice: Slice, packer: Packer): void {
  const { values, dictionary, time } = column;
  const { batch, from, count } = slice;
  const { cells, width, rowCount } = batch;
  const start = rowCount * width + slot.index;
  const isPlain = dictionary === undefined && time === undefined;
  const takesNumbers = slot.takes === "number";
  if (isPlain && takesNumbers && ArrayBuffer.isView(values) && !isBigInt64Array(values) && !isBigUint64Array(values)) {
    const numbers = values instanceof Float64Array ? values : widened(values as Float32Array, from, count);
    scatter(numbers, numbers === values ? from : 0, count, cells, start, width);
    return;
  }
  for (let offset = 0, at = start; offset < count; offset++, at += width) {
    const value = isPlain ? values[from + offset] : valueAt(column, from + offset);
    if (takesNumbers && typeof value === "number") cells[at] = value;
    else packer.store(slot, value, rowCount + offset, cells, at);
  }
}

/** So that `scatter` sees one kind of array, and stays fast. */
const widened = (values: Float32Array, from: number, count: number): Float64Array =>
  new Float64Array(values.subarray(from, from + count));

function scatter(
  values: Float64Array,
  from: number,
  count: number,
  cells: Float64Array,
  start: number,
  step: number,
): void {
  for (let offset = 0, cell = start; offset < count; offset++, cell += step) cells[cell] = values[from + offset];
}
