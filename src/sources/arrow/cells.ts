// The value at an index of any Arrow array.
import { RowfeedError } from "../../base/errors.js";
import { type LeafForm, scaledLeaf } from "../columns/nested.js";
import { plainValue } from "../plain-value.js";
import { type ArrowArray, type ArrowDictionary, bitAt } from "./arrays.js";
import { checkRange, floatReader, integerReader, intervalReader, type Reader, textReader } from "./scalars.js";
import { type ArrowType, scalingOf, TYPE } from "./types.js";

/** Reads cells for one reading of a source, and converts each dictionary once. */
export class CellReaders {
  readonly #keepsNested: boolean;
  readonly #dictionaries = {
    column: new WeakMap<object, Converted>(),
    leaf: new WeakMap<object, Converted>(),
  };

  constructor(keepsNested: boolean) {
    this.#keepsNested = keepsNested;
  }

  /** Of a table's column. */
  column(array: ArrowArray): Reader {
    return this.#reader(array, "column");
  }

  /** The cells of a dictionary: the same list, which may grow, for all batches that share it. */
  dictionary(dictionary: ArrowDictionary | undefined, depth: Depth = "column"): readonly unknown[] {
    if (dictionary === undefined) return [];
    const converted = this.#dictionaries[depth].get(dictionary.key) ?? { cells: [], pieces: 0 };
    this.#dictionaries[depth].set(dictionary.key, converted);
    for (const piece of dictionary.pieces().slice(converted.pieces)) {
      const cellAt = this.#reader(piece, depth);
      for (let index = 0; index < piece.length; index++) converted.cells.push(cellAt(index));
      converted.pieces++;
    }
    return converted.cells;
  }

  #reader(array: ArrowArray, depth: Depth): Reader {
    const { isValid } = array;
    const valueAt = this.#valueReader(array, depth);
    return isValid ? (index) => (isValid(index) ? valueAt(index) : null) : valueAt;
  }

  #valueReader(array: ArrowArray, depth: Depth): Reader {
    const { type, values, children, firstBit = 0 } = array;
    const form: LeafForm = depth === "column" || this.#keepsNested ? "cell" : "json";
    switch (type.typeId) {
      case TYPE.null:
        return () => null;
      case TYPE.bool:
        return (index) => bitAt(values, firstBit + index);
      case TYPE.float:
        return floatReader(array);
      case TYPE.interval:
        return intervalReader(array, form === "json");
      case TYPE.utf8:
      case TYPE.largeUtf8:
      case TYPE.utf8View:
      case TYPE.binary:
      case TYPE.largeBinary:
      case TYPE.binaryView:
      case TYPE.fixedBinary:
        return textReader(array);
      case TYPE.dictionary: {
        const cells = this.dictionary(array.dictionary, depth);
        const codeAt = codeReader(array, cells.length);
        return (index) => cells[codeAt(index)];
      }
      case TYPE.union:
        return unionReader(
          array,
          children.map((child) => this.#reader(child, depth)),
        );
      case TYPE.runEnds:
        return runReader(children[0], this.#reader(children[1], depth));
      default: {
        if (type.typeId !== TYPE.struct && children.length === 0) return scaledReader(array, form);
        const nestedAt = this.#nestedReader(array);
        return depth === "leaf" || this.#keepsNested ? nestedAt : (index) => plainValue(nestedAt(index));
      }
    }
  }

  #nestedReader(array: ArrowArray): Reader {
    const { type, children, library } = array;
    const readers = (arrays: readonly ArrowArray[]): Reader[] => arrays.map((child) => this.#reader(child, "leaf"));
    if (type.typeId === TYPE.struct) return structReader(type, readers(children));
    if (type.typeId !== TYPE.map) return listReader(array, readers(children)[0]);
    const [keyAt, valueAt] = readers(children[0].children);
    const entriesAt = listReader(array, (index): [unknown, unknown] => [keyAt(index), valueAt(index)]);
    if (!this.#keepsNested && !library?.hasMapObjects) return entriesAt;
    return (index) => Object.fromEntries(entriesAt(index).map(([key, value]) => [keyText(key), value]));
  }
}

/** Whether values are a table's cells, or lie inside a list, struct or map. */
type Depth = "column" | "leaf";

interface Converted {
  readonly cells: unknown[];
  pieces: number;
}

const keyText = (key: unknown): string =>
  String(Array.isArray(key) || key?.constructor === Object ? plainValue(key) : key);

export function codeReader({ values, type }: ArrowArray, size: number): Reader<number> {
  const integerAt = integerReader(values, type.indices as ArrowType);
  return (index) => {
    const code = Number(integerAt(index));
    if (code >= 0 && code < size) return code;
    throw new RangeError("an index points outside its dictionary");
  };
}

function scaledReader({ type, values, library }: ArrowArray, form: LeafForm): Reader {
  const scaling = scalingOf(type);
  if (scaling === undefined) {
    throw new RowfeedError("UNSUPPORTED_FORMAT", `Arrow's type number ${type.typeId} is not one that rowfeed reads.`);
  }
  const integerAt = integerReader(values, type);
  const leafAt: Reader = (index) => scaledLeaf(integerAt(index), scaling, form);
  if (form === "cell" || library === undefined || scaling.time === undefined) return leafAt;
  return (index) => {
    const own = library.at(index);
    return typeof own === "object" ? leafAt(index) : own;
  };
}

function listReader<Item>({ type, offsets, sizes, children }: ArrowArray, itemAt: Reader<Item>): Reader<Item[]> {
  const startOf = (index: number): number => (offsets ? Number(offsets[index]) : index * (type.stride ?? 0));
  return (index) => {
    const start = startOf(index);
    const end = sizes ? start + Number(sizes[index]) : startOf(index + 1);
    checkRange(start, end, children[0].length);
    const items: Item[] = [];
    for (let at = start; at < end; at++) items.push(itemAt(at));
    return items;
  };
}

function structReader({ children }: ArrowType, readers: readonly Reader[]): Reader {
  // Arrow lets fields share a name, and an object would keep only the last of them.
  const names = new Set<string>();
  for (const { name } of children) {
    let unique = name;
    for (let suffix = 2; names.has(unique); suffix++) unique = `${name}_${suffix}`;
    names.add(unique);
  }
  const keys = [...names];
  return (index) => Object.fromEntries(keys.map((key, child) => [key, readers[child](index)]));
}

function unionReader({ type, typeIds = [], offsets, children }: ArrowArray, readers: readonly Reader[]): Reader {
  return (index) => {
    const child = type.typeIds?.indexOf(typeIds[index]) ?? typeIds[index];
    const at = type.mode ? Number(offsets?.[index]) : index;
    checkRange(at, at + 1, children[child]?.length);
    return readers[child](at);
  };
}

function runReader(ends: ArrowArray, valueAt: Reader): Reader {
  const endAt = integerReader(ends.values, ends.type);
  return (index) => {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (endAt(middle) <= index) low = middle + 1;
      else high = middle;
    }
    checkRange(low, low + 1, ends.length);
    return valueAt(low);
  };
}
