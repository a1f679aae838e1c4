const GAP = "  ";
const MOST_ROWS_ABRIDGED = 30;

/** Rows of printable cells as aligned lines. The first `leftColumns` columns are set left, and the rest right. */
export function textTable(rows: readonly (readonly string[])[], leftColumns = 1): string {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, cell.length);
  }
  const pad = (cell: string, index: number): string =>
    index < leftColumns ? cell.padEnd(widths[index]) : cell.padStart(widths[index]);
  return rows.map((row) => row.map(pad).join(GAP).trimEnd()).join("\n");
}

/** A table under a heading, which keeps only its first rows if `abridged`. */
export function abridgedTable(
  heading: readonly string[],
  rows: readonly (readonly string[])[],
  abridged = false,
): string {
  const shown = abridged ? rows.slice(0, MOST_ROWS_ABRIDGED) : rows;
  const table = textTable([heading, ...shown]);
  return shown.length === rows.length ? table : `${table}\n… and ${grouped(rows.length - shown.length)} more`;
}

/** A whole number with its thousands marked. `toLocaleString` would load ICU data, which slows a small job. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");

/** "1 row", "1,000 rows". */
export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${grouped(count)} ${count === 1 ? one : many}`;

export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/** A measurement, to six significant digits. */
export const rounded = (value: number): string => String(Number(value.toPrecision(6)));

export function byteSize(bytes: number): string {
  const units = ["B", "kB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log10(Math.max(1, bytes)) / 3));
  const amount = bytes / 1000 ** power;
  return `${amount.toFixed(power > 0 && amount < 100 ? 1 : 0)} ${units[power]}`;
}
