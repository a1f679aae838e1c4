// Telling apart columns of one name, in rows that need not hold them at the same positions.
import type { Header, Key } from "./keys.js";
import type { Row } from "./row.js";

/** Each header with the number of times that it came before. */
export function namedColumns(headers: readonly Header[]): [header: Header, repeat: number][] {
  const counts = new Map<Header, number>();
  return headers.map((header) => {
    const repeat = counts.get(header) ?? 0;
    counts.set(header, repeat + 1);
    return [header, repeat];
  });
}

/** The offset that passes over the first `repeat` fields under `key`. */
export function offsetOf(row: Row, key: Key, repeat: number): number {
  let offset = 0;
  for (let passed = 0; passed < repeat && typeof key !== "number"; passed++) {
    offset = row.indexOf(key, offset) + 1 || row.length;
  }
  return offset;
}
