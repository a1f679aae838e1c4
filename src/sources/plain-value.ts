import { isUtf8 } from "node:buffer";

/** Bytes as the text that they spell, or else in hexadecimal after \x. */
export function binaryText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  return isUtf8(buffer) ? buffer.toString() : `\\x${buffer.toString("hex")}`;
}

/** An integer as a number where that keeps it exact. */
export function exactInteger(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

function jsonable(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return typeof exactInteger(value) === "number" ? Number(value) : String(value);
  if (value instanceof Uint8Array) return binaryText(value);
  if (ArrayBuffer.isView(value) || value instanceof Map) return Array.from(value as Iterable<unknown>);
  return value;
}

/** A value from a file or an Arrow table as a cell. A list, struct or object becomes its JSON text. */
export function plainValue(value: unknown): unknown {
  if (typeof value !== "object" || value === null || value instanceof Date) return value;
  return value instanceof Uint8Array ? binaryText(value) : JSON.stringify(value, jsonable);
}
