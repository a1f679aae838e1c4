// Exact conversions of the numbers that Arrow and Parquet store.
import { exactInteger } from "../plain-value.js";

/** Any decimal of up to 15 digits survives a double. */
const SHORT_DECIMAL = 10n ** 15n;
const LARGEST_EXACT_POWER_OF_TEN = 22;

/** `unscaled` / 10^`scale` as the cell that the same digits in a CSV file would be. */
export function decimalValue(unscaled: bigint, scale: number): number | bigint {
  if (scale <= 0) return exactInteger(unscaled * 10n ** BigInt(-scale));
  const size = unscaled < 0n ? -unscaled : unscaled;
  if (size < SHORT_DECIMAL && scale <= LARGEST_EXACT_POWER_OF_TEN) return Number(unscaled) / 10 ** scale;
  const unit = 10n ** BigInt(scale);
  if (size % unit === 0n) return exactInteger(unscaled / unit);
  return Number(`${unscaled}e-${scale}`);
}

/** A count of ticks in a larger unit, without the rounding that a count past 2^53 would get first. */
export function inUnits(ticks: bigint, ticksPerUnit: bigint): number {
  return Number(ticks / ticksPerUnit) + Number(ticks % ticksPerUnit) / Number(ticksPerUnit);
}

/** `count` numbers in a typed array, which the pipeline copies without a look at each. */
export function numbersFrom(count: number, numberAt: (index: number) => number): Float64Array {
  const numbers = new Float64Array(count);
  for (let index = 0; index < count; index++) numbers[index] = numberAt(index);
  return numbers;
}

/** `count` cells: in a typed array if all are numbers or missing, and otherwise in an array. */
export function cellsFrom(count: number, cellAt: (index: number) => unknown): ArrayLike<unknown> {
  const numbers = new Float64Array(count);
  for (let index = 0; index < count; index++) {
    const cell = cellAt(index) ?? Number.NaN;
    if (typeof cell !== "number") {
      const cells = new Array<unknown>(count);
      for (let at = 0; at < count; at++) cells[at] = cellAt(at);
      return cells;
    }
    numbers[index] = cell;
  }
  return numbers;
}
