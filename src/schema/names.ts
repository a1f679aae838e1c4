import { quote, RowfeedError } from "../base/errors.js";
import { LIMITS } from "../base/limits.js";
import type { Run } from "../runtime/run.js";

const MOST_LISTED = 5;

export const positionalName = (index: number): string => `column${index + 1}`;

export function checkColumnCount(count: number, file?: string): void {
  if (count <= LIMITS.columns) return;
  throw new RowfeedError("LIMIT_EXCEEDED", `The table has more than ${LIMITS.columns} columns, the limit.`, { file });
}

/** Names an empty header by its position, and gives a repeated one the suffix _2, _3 and so on. */
export function uniqueNames(headers: readonly (string | null)[], run: Run, file?: string): readonly string[] {
  checkColumnCount(headers.length, file);
  const written = new Set(headers);
  const given = new Set<string>();
  const lastSuffix = new Map<string, number>();
  const renamed: string[] = [];
  const names = headers.map((header, index) => {
    const base = header || positionalName(index);
    let name = base;
    while (given.has(name) || (name !== header && written.has(name))) {
      const suffix = (lastSuffix.get(base) ?? 1) + 1;
      lastSuffix.set(base, suffix);
      name = `${base}_${suffix}`;
    }
    given.add(name);
    if (name !== header) renamed.push(`column ${index + 1} is ${quote(name)}`);
    return name;
  });
  if (renamed.length > 0) {
    const rest = renamed.length > MOST_LISTED ? ", and so on" : "";
    const message = `Repeated or empty names were replaced: ${renamed.slice(0, MOST_LISTED).join(", ")}${rest}.`;
    run.warn("COLUMN_RENAMED", message, { file });
  }
  return names;
}
