import { phrase, theOption } from "../base/phrase.js";
import type { Batch } from "../schema/batch.js";
import type { ColumnSlot } from "../schema/column-slot.js";
import { uniqueNames } from "../schema/names.js";
import { checkIntact, valueAt } from "../sources/columns/column-values.js";
import type { ColumnSegment, ColumnValues } from "../sources/segment.js";
import type { Packer } from "./packer.js";
import type { Pass } from "./pass.js";

/** Rows copied at a time, column by column: few enough that the cells they go to stay in the processor's cache. */
const SLICE_ROWS = 512;

interface Slice {
  readonly batch: Batch;
  readonly from: number;
  readonly count: number;
}

/** Packs the rows from `position.row` on, and moves that along. */
export function* packColumns(
  segment: ColumnSegment,
  position: { row: number },
  pass: Pass,
  packer: Packer,
): Generator<Batch, void> {
  pass.lineOf = undefined;
  const names = segment.columns.map(({ name }) => name);
  const slots = pass.bindHeader(uniqueNames(names, pass.run, segment.file));
  if (segment.rowCount > 0) warnOfLostOrder(segment, slots, pass);
  const isComplete = slots.filter((slot) => slot !== undefined).length === pass.slots.length;
  for (let from = position.row; from < segment.rowCount; from = position.row) {
    checkIntact(segment);
    const batch = packer.open(pass.batchRows(true));
    const { cells, width, rowCount } = batch;
    const slice = { batch, from, count: Math.min(packer.room, SLICE_ROWS, segment.rowCount - from) };
    if (!isComplete) cells.fill(Number.NaN, rowCount * width, (rowCount + slice.count) * width);
    const numeric: NumberRun[] = [];
    for (const [field, slot] of slots.entries()) {
      if (slot === undefined) continue;
      const numbers = slot.takes === "number" ? numbersIn(segment.columns[field], slice) : undefined;
      if (numbers)
        numeric.push({
          values: numbers,
          from: numbers === segment.columns[field].values ? from : 0,
          start: rowCount * width + slot.index,
        });
      else packValues(segment.columns[field], slot, slice, packer);
    }
    scatter(numeric, slice);
    batch.rowCount += slice.count;
    position.row += slice.count;
    if (packer.room === 0) yield packer.finishBatch();
  }
}

function warnOfLostOrder({ columns }: ColumnSegment, slots: readonly (ColumnSlot | undefined)[], pass: Pass): void {
  for (const [field, slot] of slots.entries()) {
    if (!columns[field].isOrdered || !slot?.isInferred) continue;
    const message = phrase`The source says that its categories have an order, which is not kept. To keep it, declare { ordered: [lowest, …, highest] } in ${theOption("columns")}; to do without, declare it "category".`;
    pass.run.warn("GUESSED", message, { column: slot.name });
  }
}

/** A column's numbers, with where the slice starts in them and in the batch. */
interface NumberRun {
  readonly values: Float64Array;
  readonly from: number;
  readonly start: number;
}

/** A typed array of numbers as doubles, so that `scatter` sees one kind of array: itself, or a copy of the slice. */
function numbersIn({ values, dictionary, time }: ColumnValues, { from, count }: Slice): Float64Array | undefined {
  if (dictionary !== undefined || time !== undefined || !ArrayBuffer.isView(values)) return undefined;
  if (values instanceof Float64Array) return values;
  return typeof values[from] === "number"
    ? new Float64Array((values as Float32Array).subarray(from, from + count))
    : undefined;
}

/** Four columns at a time: their reads from memory overlap, and their cells share a cache line. */
function scatter(runs: readonly NumberRun[], { batch: { cells, width }, count }: Slice): void {
  for (let at = 0; at < runs.length; at += 4) {
    const a = runs[at];
    const [b, c, d] = [runs[at + 1] ?? a, runs[at + 2] ?? a, runs[at + 3] ?? a];
    scatterFour(a, b, c, d, cells, width, count);
  }
}

function scatterFour(
  a: NumberRun,
  b: NumberRun,
  c: NumberRun,
  d: NumberRun,
  cells: Float64Array,
  width: number,
  count: number,
): void {
  const { values: valuesA, from: fromA, start: startA } = a;
  const { values: valuesB, from: fromB, start: startB } = b;
  const { values: valuesC, from: fromC, start: startC } = c;
  const { values: valuesD, from: fromD, start: startD } = d;
  for (let offset = 0, row = 0; offset < count; offset++, row += width) {
    cells[startA + row] = valuesA[fromA + offset];
    cells[startB + row] = valuesB[fromB + offset];
    cells[startC + row] = valuesC[fromC + offset];
    cells[startD + row] = valuesD[fromD + offset];
  }
}

function packValues(column: ColumnValues, slot: ColumnSlot, { batch, from, count }: Slice, packer: Packer): void {
  const { values, dictionary, time } = column;
  const { cells, width, rowCount } = batch;
  const isPlain = dictionary === undefined && time === undefined;
  const takesNumbers = slot.takes === "number";
  for (let offset = 0, at = rowCount * width + slot.index; offset < count; offset++, at += width) {
    const value = isPlain ? values[from + offset] : valueAt(column, from + offset);
    if (takesNumbers && typeof value === "number") cells[at] = value;
    else packer.store(slot, value, rowCount + offset, cells, at);
  }
}
