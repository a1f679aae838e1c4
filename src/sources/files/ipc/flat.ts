// Which columns native code decodes, and what it is told of them.
import { TEXT_LAYOUTS } from "../../../native/columnar.js";
import { type ArrowType, scalingOf, TYPE, widthOf } from "../../arrow/types.js";
import { codecNumber } from "../columnar/decompress.js";
import type { FlatFormat } from "../columnar/flat-columns.js";
import type { ArrayLayout, BatchLayout } from "./layout.js";

const LAYOUTS: Record<number, number | undefined> = {
  [TYPE.utf8]: TEXT_LAYOUTS.offsets,
  [TYPE.binary]: TEXT_LAYOUTS.offsets,
  [TYPE.largeUtf8]: TEXT_LAYOUTS.largeOffsets,
  [TYPE.largeBinary]: TEXT_LAYOUTS.largeOffsets,
  [TYPE.utf8View]: TEXT_LAYOUTS.views,
  [TYPE.binaryView]: TEXT_LAYOUTS.views,
};
const NO_REGION = { offset: 0, length: 0 };

/** Undefined for a column that is left to JavaScript. */
export function flatFormatOf(type: ArrowType): FlatFormat | undefined {
  const { typeId, indices, signed = true } = type;
  const width = widthOf(indices ?? type) ?? 0;
  if (typeId === TYPE.bool) return { storage: "boolean", width: 1 };
  if (LAYOUTS[typeId] !== undefined) return { storage: "text", width: 0 };
  if (typeId === TYPE.float) return width > 2 ? { storage: "float", width } : undefined;
  if (indices) return width <= 8 ? { storage: "index", width } : undefined;
  const scaling = scalingOf(type);
  return scaling && width <= (signed ? 16 : 8)
    ? { storage: signed ? "signed" : "unsigned", width, scaling }
    : undefined;
}

export function arrayPlan(
  { body, codec }: BatchLayout,
  { type, validity, buffers }: ArrayLayout,
  dictionarySize: number,
): number[] {
  const start = body instanceof Uint8Array ? 0 : body.start;
  const regions = [validity ?? NO_REGION, ...buffers];
  // Indexes are read as unsigned, so a negative one must not fall inside the dictionary.
  const indexes = Math.min(dictionarySize, type.indices?.signed ? 2 ** ((type.indices.bitWidth ?? 32) - 1) : 2 ** 31);
  const head = [codecNumber(codec), validity ? 1 : 0, LAYOUTS[type.typeId] ?? 0, indexes, regions.length];
  return head.concat(regions.flatMap(({ offset, length }) => [start + offset, length]));
}
