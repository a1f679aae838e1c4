// MongoDB's Extended JSON, in which mongoexport wraps the values that JSON has no type for.
import { Instant } from "../schema/value.js";
import { binaryText, decimalCell } from "./plain-value.js";

const UUID_PARTS = /^(.{8})(.{4})(.{4})(.{4})(.{12})$/;

function binaryCell(wrapped: unknown): string | undefined {
  const { base64, subType } = Object(wrapped);
  if (typeof base64 !== "string") return undefined;
  const bytes = Buffer.from(base64, "base64");
  return Number(subType) === 4 ? bytes.toString("hex").replace(UUID_PARTS, "$1-$2-$3-$4-$5") : binaryText(bytes);
}

function dateCell(wrapped: unknown): unknown {
  const time = unwrapped(wrapped);
  return typeof time === "number" ? new Instant("timestamp", time) : typeof time === "string" ? time : undefined;
}

/** The value in a wrapper such as {"$numberLong": "1"}. Anything else comes back as it is. */
export function unwrapped(cell: unknown): unknown {
  if (typeof cell !== "object" || cell === null || Object.getPrototypeOf(cell) !== Object.prototype) return cell;
  const [key, other] = Object.keys(cell);
  if (other !== undefined || !key?.startsWith("$")) return cell;
  const wrapped: unknown = Reflect.get(cell, key);
  if (key === "$date") return (Object(wrapped).$date === undefined ? dateCell(wrapped) : undefined) ?? cell;
  if (key === "$binary") return binaryCell(wrapped) ?? cell;
  if (typeof wrapped !== "string") return cell;
  if (key === "$oid" || key === "$uuid") return wrapped;
  return /^\$number(Int|Long|Double|Decimal)$/.test(key) ? decimalCell(wrapped) : cell;
}

/** The same for a wrapper's JSON text, which is how a Table or `rows()` holds it. */
export function unwrappedText(text: string): unknown {
  if (text[0] !== "{" || !text.startsWith('{"$')) return text;
  try {
    const wrapper: unknown = JSON.parse(text);
    const value = unwrapped(wrapper);
    return value === wrapper ? text : value;
  } catch {
    return text;
  }
}
