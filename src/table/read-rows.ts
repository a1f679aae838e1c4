import type { Run } from "../runtime/run.js";
import type { Source } from "../sources/open.js";
import { readUntypedRows } from "../sources/untyped-rows.js";
import type { Header } from "./keys.js";
import { namedColumns } from "./repeats.js";
import { Row } from "./row.js";

/** Streams any source as Rows. Rows with the same headers share one list of them. */
export async function* readRows(source: Source, run: Run): AsyncGenerator<Row, void, undefined> {
  for await (const { headers, rows } of readUntypedRows(source, run)) {
    for (const fields of rows) yield new Row(headers, fields);
  }
}

/**
 * A whole source as Rows that all have the same headers: every name met, in order of first appearance. Objects may
 * differ in their keys, and a Table's positions and its CSV would then put values under the wrong name.
 */
export async function readAlignedRows(
  source: Source,
  run: Run,
  arrayHeaders?: readonly string[],
): Promise<{ headers: Header[]; rows: Row[] }> {
  const headers: Header[] = [];
  const positions = new Map<string, number>();
  const positionOf = (column: [Header, number]): number => {
    const key = JSON.stringify(column);
    const position = positions.get(key) ?? headers.push(column[0]) - 1;
    positions.set(key, position);
    return position;
  };

  const rows: Row[] = [];
  for await (const records of readUntypedRows(source, run, arrayHeaders)) {
    const targets = namedColumns(records.headers).map(positionOf);
    const inOrder = targets.every((target, index) => target === index);
    for (const fields of records.rows) rows.push(new Row(headers, inOrder ? fields : moved(fields, targets)));
  }
  for (let index = 0; index < rows.length && rows[index].length < headers.length; index++) {
    rows[index] = new Row(headers, rows[index].fields());
  }
  return { headers, rows };
}

function moved(fields: readonly unknown[], targets: readonly number[]): unknown[] {
  const placed: unknown[] = [];
  for (const [index, target] of targets.entries()) placed[target] = fields[index];
  return placed;
}
