// Turns Arrow arrays into the pipeline's columns. Numbers are taken from the buffers, where the libraries would round.

import { exactInteger, plainValue } from "../plain-value.js";
import type { ColumnValues } from "../segment.js";
import type { ArrowArray } from "./arrays.js";
import { cellsFrom, decimalValue, inUnits, numbersFrom } from "./numbers.js";

const TYPE = {
  dictionary: -1,
  int: 2,
  float: 3,
  utf8: 5,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  duration: 18,
  largeUtf8: 20,
};
const HALF_PRECISION = 0;
const DAY_UNIT = 0;
const DAY_MS = 86_400_000n;
/** By Arrow's time unit. */
const TICKS_PER_SECOND = [1n, 1000n, 1_000_000n, 1_000_000_000n];

type Cells = Omit<ColumnValues, "name">;

/** Converted dictionaries, kept for the batches that share them. */
export type Dictionaries = WeakMap<object, Cells>;

/** Rows `from` up to `to` of `array`. */
export function convert(array: ArrowArray, from: number, to: number, dictionaries: Dictionaries): Cells {
  const { type, values, isValid } = array;
  const isFloat = type.typeId === TYPE.float && type.precision !== HALF_PRECISION;
  const isIndex = type.typeId === TYPE.dictionary;
  const isPlain = isFloat || ((isIndex || type.typeId === TYPE.int) && values.BYTES_PER_ELEMENT < 8);
  const cellAt = isPlain ? (index: number) => values[index] : cellReader(array);
  const cells =
    isPlain && isValid === undefined
      ? values.subarray(from, to)
      : cellsFrom(to - from, (index) => (isValid?.(from + index) === false ? null : cellAt(from + index)));
  if (isIndex) return lookUp(cells, dictionaryOf(array, dictionaries));
  if (type.typeId === TYPE.date) return { values: cells, time: "date" };
  if (type.typeId === TYPE.timestamp) return { values: cells, time: type.timezone ? "timestamp" : "localTimestamp" };
  return { values: cells };
}

function cellReader(array: ArrowArray): (index: number) => unknown {
  const { type, values } = array;
  const ticksAt = (index: number): bigint => BigInt(values[index]);
  const ticksPerSecond = TICKS_PER_SECOND[type.unit ?? 0];
  switch (type.typeId) {
    case TYPE.int:
    case TYPE.dictionary:
      return (index) => exactInteger(ticksAt(index));
    case TYPE.decimal:
      return decimalReader(array);
    case TYPE.date:
      return (index) => (type.unit === DAY_UNIT ? values[index] : Math.floor(inUnits(ticksAt(index), DAY_MS)));
    case TYPE.timestamp:
      return (index) => inUnits(ticksAt(index) * 1000n, ticksPerSecond);
    case TYPE.time:
    case TYPE.duration:
      return (index) => inUnits(ticksAt(index), ticksPerSecond);
    case TYPE.utf8:
    case TYPE.largeUtf8:
      return stringReader(array);
    default:
      return (index) => plainValue(array.at(index));
  }
}

function decimalReader({ type, values }: ArrowArray): (index: number) => unknown {
  const view = new DataView(values.buffer, values.byteOffset, values.byteLength);
  const width = (type.bitWidth ?? 128) / 8;
  return (index) => {
    const start = index * width;
    let unscaled = BigInt(view.getInt32(start + width - 4, true));
    for (let at = width - 8; at >= 0; at -= 4)
      unscaled = unscaled * 2n ** 32n + BigInt(view.getUint32(start + at, true));
    return decimalValue(unscaled, type.scale ?? 0);
  };
}

function stringReader({ values, offsets = [] }: ArrowArray): (index: number) => string {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return (index) => bytes.toString("utf8", Number(offsets[index]), Number(offsets[index + 1]));
}

function dictionaryOf({ dictionary }: ArrowArray, dictionaries: Dictionaries): Cells {
  if (dictionary === undefined) return { values: [] };
  let cells = dictionaries.get(dictionary.key);
  if (cells === undefined) {
    const pieces = dictionary.arrays().map((array) => convert(array, 0, array.length, dictionaries));
    cells = { values: pieces.flatMap((piece) => Array.from(piece.values)), time: pieces[0]?.time };
    dictionaries.set(dictionary.key, cells);
  }
  return cells;
}

function lookUp(indexes: ArrayLike<unknown>, { values, time }: Cells): Cells {
  if (time === undefined) return { values: indexes, dictionary: values };
  return { values: numbersFrom(indexes.length, (row) => Number(values[Number(indexes[row])])), time };
}
