// key=value folders as columns, as Hive, Spark and DuckDB write them.
import { dirname, resolve, sep } from "node:path";
import { quote } from "../../base/errors.js";
import { phrase, theOption } from "../../base/phrase.js";
import type { Run } from "../../runtime/run.js";
import type { RowSegment, Segment } from "../segment.js";

const DEFAULT_PARTITION = "__HIVE_DEFAULT_PARTITION__";

/** One file's keys and values. Null is missing. */
export type Partition = ReadonlyMap<string, string | null>;

export interface PlacedFile {
  /** Absent for bytes and streams. */
  readonly path?: string;
  /** The folder that it was found in, unless it was named itself. */
  readonly root?: string;
}

/** Bytes that are no UTF-8 stay as they are written. */
function unescaped(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (run) => {
    try {
      return decodeURIComponent(run);
    } catch {
      return run;
    }
  });
}

const isKeyed = (folder: string): boolean => folder.indexOf("=") > 0;
const foldersOf = (folder: string): string[] => resolve(folder).split(sep);

function partitionOf(folders: readonly string[]): Partition {
  const entries = folders.filter(isKeyed).map((folder) => {
    const [key, value] = [folder.slice(0, folder.indexOf("=")), folder.slice(folder.indexOf("=") + 1)];
    return [unescaped(key), value === DEFAULT_PARTITION ? null : unescaped(value) || null] as const;
  });
  return new Map(entries);
}

/**
 * Each file's partition, with the same keys for all. Folders count from the one that was asked for, or that the files
 * share. Where the option is set, or they were named one by one, so do the key=value folders just above that.
 */
export function partitionsOf(files: readonly PlacedFile[], option: boolean | undefined, run: Run): Partition[] {
  const roots = files.flatMap(({ path, root }) => (path === undefined ? [] : [foldersOf(root ?? dirname(path))]));
  if (option === false || roots.length === 0) return files.map(() => new Map());
  const isFound = files.some(({ root }) => root !== undefined);
  let shared = roots[0].length;
  for (const root of roots)
    while (root.slice(0, shared).some((folder, at) => folder !== roots[0][at]) || shared > root.length) shared--;
  if (option || !isFound) while (shared > 0 && isKeyed(roots[0][shared - 1])) shared--;
  const own = files.map(({ path }) => partitionOf(path === undefined ? [] : foldersOf(dirname(path)).slice(shared)));
  const keys = [...new Set(own.flatMap((partition) => [...partition.keys()]))];
  if (!isFound && option === undefined) {
    if (keys.length > 0 && files.length > 1) {
      const message = phrase`The files lie in key=value folders, which are not read as columns. To have ${quote(keys[0])}, set ${theOption("partitions", true)}.`;
      run.warn("COLUMN_UNUSED", message, { column: keys[0] });
    }
    return files.map(() => new Map());
  }
  for (const key of keys) {
    const file = files[own.findIndex((partition) => !partition.has(key))]?.path;
    if (file !== undefined)
      run.warn("GUESSED", "Other files' folders give this column, but this file's do not, so it is missing.", {
        file,
        column: key,
      });
  }
  return own.map((partition) => new Map(keys.map((key) => [key, partition.get(key) ?? null])));
}

/** Each key's distinct values. */
export function partitionValues(partitions: readonly Partition[]): Map<string, string[]> {
  const valuesOf = (key: string): string[] => [...new Set(partitions.flatMap((partition) => partition.get(key) ?? []))];
  return new Map(Array.from(partitions[0]?.keys() ?? [], (key) => [key, valuesOf(key)]));
}

/** A file's segment with its partition's columns after its own. Where the file has such a column itself, that counts. */
export function withPartition(segment: Segment, partition: Partition): Segment {
  if (partition.size === 0) return segment;
  if (segment.kind === "json") {
    const rowsOf: typeof segment.rowsOf = (block) => withPartition(segment.rowsOf(block), partition) as RowSegment;
    return { ...segment, rowsOf, constants: [...partition] };
  }
  const names = segment.kind === "columns" ? segment.columns.map(({ name }) => name) : segment.headers;
  const constants = [...partition].filter(([key]) => !names?.includes(key));
  if (constants.length === 0) return segment;
  if (segment.kind === "text") return { ...segment, constants };
  if (segment.kind === "columns") {
    const values = new Int32Array(segment.rowCount);
    const added = constants.map(([name, value]) => ({ name, values, dictionary: [value] }));
    return { ...segment, columns: [...segment.columns, ...added] };
  }
  // A file's rows are its reader's own objects and arrays.
  const rows = (segment.rows as object[]).map((row) =>
    Array.isArray(row)
      ? [...row, ...constants.map(([, value]) => value)]
      : { ...row, ...Object.fromEntries(constants.filter(([key]) => !Object.hasOwn(row, key))) },
  );
  return { ...segment, rows, headers: segment.headers && [...segment.headers, ...constants.map(([key]) => key)] };
}
