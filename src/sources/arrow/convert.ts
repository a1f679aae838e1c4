// Turns Arrow's record batches into segments.
import { type ColumnCells, columnValues } from "../columns/column-values.js";
import { cellsFrom, scaledValue } from "../columns/numbers.js";
import type { ColumnSegment } from "../segment.js";
import type { ArrowArray, ArrowBatch } from "./arrays.js";
import { type CellReaders, codeReader } from "./cells.js";
import { integerReader, type Reader } from "./scalars.js";
import { type ArrowField, describeField, scalingOf, TYPE, widthOf } from "./types.js";

/** Bounds the memory of values that have to be converted. */
const SEGMENT_CELLS = 2 ** 20;
const LEAST_SEGMENT_ROWS = 256;

/** A table with no rows still gives its names. */
export const emptySegment = (fields: readonly ArrowField[], file?: string): ColumnSegment => ({
  kind: "columns",
  rowCount: 0,
  columns: fields.map((field) => ({ ...describeField(field), values: [] })),
  file,
});

/** How many values an array and its children hold, or its rows if it was not loaded. */
export const cellCount = (array: ArrowArray | undefined, rows: number): number =>
  array?.children.reduce((sum, child) => sum + cellCount(child, 0), array.length) ?? rows;

export function* batchSegments(batch: ArrowBatch, readers: CellReaders, file?: string): Generator<ColumnSegment> {
  const { fields, arrays, length } = batch;
  const cells = arrays.reduce((sum, array) => sum + cellCount(array, length), 0);
  const step = Math.max(LEAST_SEGMENT_ROWS, Math.floor((SEGMENT_CELLS * length) / cells));
  for (let from = 0; from < length && fields.length > 0; from += step) {
    const count = Math.min(length - from, step);
    const columns = arrays.map((array, index) =>
      columnValues(describeField(fields[index]), array && convert(array, from, count, readers), count),
    );
    yield { kind: "columns", rowCount: count, columns, file };
  }
}

/** `count` rows of `array`. */
export function convert(array: ArrowArray, from: number, count: number, readers: CellReaders): ColumnCells {
  const { type, isValid } = array;
  const numbers = numbersOf(array, from, count);
  if (numbers !== undefined) return { values: numbers };
  const cellsBy = (cellAt: Reader): ArrayLike<unknown> =>
    cellsFrom(count, (index) => (isValid?.(from + index) === false ? null : cellAt(from + index)));
  if (type.typeId === TYPE.dictionary) {
    const dictionary = readers.dictionary(array.dictionary);
    const codeAt = codeReader(array, dictionary.length);
    const codes = new Int32Array(count);
    for (let row = 0; row < count; row++) codes[row] = isValid?.(from + row) === false ? -1 : codeAt(from + row);
    return { values: codes, dictionary };
  }
  const scaling = scalingOf(type);
  if (scaling === undefined) return { values: cellsBy(readers.column(array)) };
  const integerAt = integerReader(array.values, type);
  return { values: cellsBy((index) => scaledValue(integerAt(index), scaling)), time: scaling.time };
}

type NumberArrayClass = new (buffer: ArrayBufferLike, offset: number, length: number) => ArrayLike<number>;

/** By the bytes in a value. */
const FLOATS: Record<number, NumberArrayClass> = { 4: Float32Array, 8: Float64Array };
const SIGNED: Record<number, NumberArrayClass> = { 1: Int8Array, 2: Int16Array, 4: Int32Array };
const UNSIGNED: Record<number, NumberArrayClass> = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array };

/** The rows as a typed array, where their buffer is one: itself, or a copy with NaN for the nulls. */
function numbersOf({ type, values, isValid }: ArrowArray, from: number, count: number): ArrayLike<number> | undefined {
  if (type.typeId !== TYPE.float && type.typeId !== TYPE.int) return undefined;
  const width = widthOf(type) as number;
  const NumberArray = (type.typeId === TYPE.float ? FLOATS : type.signed ? SIGNED : UNSIGNED)[width];
  if (NumberArray === undefined || values.byteOffset % width !== 0) return undefined;
  const stored = new NumberArray(values.buffer, values.byteOffset + from * width, count);
  if (isValid === undefined) return stored;
  const numbers = new Float64Array(stored);
  for (let index = 0; index < count; index++) if (!isValid(from + index)) numbers[index] = Number.NaN;
  return numbers;
}
