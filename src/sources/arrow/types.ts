import type { ColumnDescription } from "../columns/column-values.js";
import { inSeconds, type Scaling, timestampScaling } from "../columns/numbers.js";

/** The numbers of Arrow's own schema, and the one that both JavaScript libraries give a dictionary. */
export const TYPE = {
  dictionary: -1,
  null: 1,
  int: 2,
  float: 3,
  binary: 4,
  utf8: 5,
  bool: 6,
  decimal: 7,
  date: 8,
  time: 9,
  timestamp: 10,
  interval: 11,
  list: 12,
  struct: 13,
  union: 14,
  fixedBinary: 15,
  fixedList: 16,
  map: 17,
  duration: 18,
  largeBinary: 19,
  largeUtf8: 20,
  largeList: 21,
  runEnds: 22,
  binaryView: 23,
  utf8View: 24,
  listView: 25,
  largeListView: 26,
} as const;

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
}

export interface ArrowType {
  readonly typeId: number;
  readonly bitWidth?: number;
  readonly signed?: boolean;
  /** Of a float: 0 to 2 for 16 to 64 bits. */
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
  readonly timezone?: string | null;
  /** The size of a fixed list or binary. */
  readonly stride?: number;
  readonly children: readonly ArrowField[];
  /** Of a union: whether it is dense, and each child's tag. */
  readonly mode?: number;
  readonly typeIds?: readonly number[];
  /** Of a dictionary. */
  readonly id?: bigint;
  readonly indices?: ArrowType;
  readonly dictionary?: ArrowType;
  readonly ordered?: boolean;
}

const DAY_UNIT = 0;

/** The bytes in a value, for the types whose values are all as long. */
export function widthOf({ typeId, bitWidth = 128, precision = 0, unit = 0, stride }: ArrowType): number | undefined {
  switch (typeId) {
    case TYPE.int:
    case TYPE.decimal:
    case TYPE.time:
      return bitWidth / 8;
    case TYPE.float:
      return 2 * 2 ** precision;
    case TYPE.date:
      return unit === DAY_UNIT ? 4 : 8;
    case TYPE.timestamp:
    case TYPE.duration:
      return 8;
    case TYPE.interval:
      return 4 * 2 ** unit;
    case TYPE.fixedBinary:
      return stride;
    default:
      return undefined;
  }
}

/** For the types that are stored as an integer. */
export function scalingOf({ typeId, scale = 0, unit = 0, timezone }: ArrowType): Scaling | undefined {
  switch (typeId) {
    case TYPE.int:
    case TYPE.decimal:
      return { scale };
    // Dates in milliseconds should be whole days, but apache-arrow has stored any JavaScript Date in them.
    case TYPE.date:
      return { scale: 0, time: unit === DAY_UNIT ? "date" : "Date" };
    case TYPE.timestamp:
      return timestampScaling(unit, !!timezone);
    case TYPE.time:
    case TYPE.duration:
      return inSeconds(unit);
    default:
      return undefined;
  }
}

function isNested({ typeId, children, dictionary }: ArrowType): boolean {
  if (dictionary !== undefined) return isNested(dictionary);
  if (typeId === TYPE.union || typeId === TYPE.runEnds) return children.some(({ type }) => isNested(type));
  return typeId === TYPE.struct || children.length > 0;
}

/** What a column says of itself, whatever its values are. */
export const describeField = ({ name, type }: ArrowField): ColumnDescription => ({
  name,
  isNested: isNested(type),
  isOrdered: type.ordered,
});
