import { type Dialect, scannerBinding } from "../../native/scanner.js";

export const BACKSLASH = "\\";

/** `bytes[size]` must be a line feed. */
function firstRow(bytes: Uint8Array, size: number, dialect: Dialect, width: number, isFinal: boolean) {
  const native = scannerBinding();
  const { end } = native.cutRows(bytes, size, dialect, { mostRows: 1, isFinal });
  if (end === 0) return isFinal ? "malformed" : "unfinished";
  return native.splitFields(bytes, end, dialect, width).error ? "malformed" : "sound";
}

/**
 * What a row with a backslash before a quote shows, such as "12\" pipe" or "C:\dir\". Backslashes are escapes only if it
 * is malformed without them and sound with them.
 */
export function escapeEvidence(bytes: Uint8Array, size: number, dialect: Dialect, width: number, isFinal: boolean) {
  const plain = firstRow(bytes, size, dialect, width, isFinal);
  if (plain === "sound") return "plain";
  const escaped = firstRow(bytes, size, { ...dialect, escape: BACKSLASH }, width, isFinal);
  return escaped === "sound" ? "escaped" : escaped === "malformed" && plain === "malformed" ? "none" : "unfinished";
}
