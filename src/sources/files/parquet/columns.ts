// A Parquet file's columns, with what only its writer's own metadata says about them.
import type { ColumnMetaData, FileMetaData, RowGroup, SchemaElement, SchemaTree } from "hyparquet";
import { parquetSchema } from "hyparquet/src/metadata.js";
import { type ArrowField, type ArrowType, TYPE } from "../../arrow/types.js";
import type { ColumnDescription } from "../../columns/column-values.js";
import { inSeconds, type Scaling, timestampScaling } from "../../columns/numbers.js";
import { headOf } from "../ipc/messages.js";
import { fieldsOf } from "../ipc/schema.js";

/** A column as it is stored. A nested column has one for each of its leaves. */
export interface Leaf {
  readonly element: SchemaElement;
  /** From the schema's root to the leaf. */
  readonly path: SchemaTree[];
  /** Its place among a row group's chunks. */
  readonly chunk: number;
  /** Set if it is stored as an integer. */
  readonly scaling?: Scaling;
  readonly isUnsigned: boolean;
}

export interface ParquetColumn {
  readonly description: ColumnDescription;
  readonly tree: SchemaTree;
  readonly leaves: readonly Leaf[];
}

export interface Chunk {
  readonly start: number;
  readonly codec: string;
  readonly valueCount: number;
  readonly metadata: ColumnMetaData;
}

const MAGIC_BYTES = 4;

export function chunkOf(group: RowGroup, leaf: Leaf): Chunk {
  const { meta_data: metadata, file_path: path, crypto_metadata: crypto } = group.columns[leaf.chunk] ?? {};
  if (crypto) throw new RangeError("a column is encrypted");
  if (path) throw new RangeError("its columns are in other files");
  if (metadata === undefined) throw new RangeError("a row group lacks a column");
  // Writers put 0, or the first data page's own place, where there is no dictionary.
  const starts = [metadata.dictionary_page_offset, metadata.data_page_offset].map(Number);
  const start = Math.min(...starts.filter((offset) => offset >= MAGIC_BYTES));
  return { start, codec: metadata.codec, valueCount: Number(metadata.num_values), metadata };
}

/** As Arrow numbers them. */
const UNITS: Record<string, number> = { MILLIS: 1, MICROS: 2, NANOS: 3 };

export async function columnsOf(metadata: FileMetaData): Promise<ParquetColumn[]> {
  const root = parquetSchema({ schema: metadata.schema.map(forHyparquet) });
  const noted = (key: string): string => metadata.key_value_metadata?.find((entry) => entry.key === key)?.value ?? "";
  const fields = await arrowFields(noted("ARROW:schema"));
  const orderedInPandas = orderedCategoricals(noted("pandas"));
  let chunks = 0;
  return root.children.map((tree, index) => {
    const { name, repetition_type: repetition } = tree.element;
    const type = fields[index]?.name === name ? fields[index].type : undefined;
    const paths = leafPaths([root, tree]);
    const types = type ? leafTypes(type) : [];
    const leaves = paths.map((path, at) =>
      leafOf(path, chunks++, types.length === paths.length ? types[at] : undefined),
    );
    const isNested = tree.children.length > 0 || repetition === "REPEATED";
    return { description: { name, isNested, isOrdered: type?.ordered || orderedInPandas.has(name) }, tree, leaves };
  });
}

function forHyparquet(element: SchemaElement, index: number, schema: readonly SchemaElement[]): SchemaElement {
  const kind = element.logical_type?.type ?? element.converted_type;
  if (kind !== "LIST" && kind !== "MAP") return element;
  // It knows lists and maps only by their older mark, and not the map with keys alone, which is a list.
  return { ...element, converted_type: schema[index + 1]?.num_children === 1 ? "LIST" : kind };
}

function leafPaths(path: SchemaTree[]): SchemaTree[][] {
  const { children } = path[path.length - 1];
  return children.length === 0 ? [path] : children.flatMap((child) => leafPaths([...path, child]));
}

function leafTypes(type: ArrowType): ArrowType[] {
  if (type.dictionary) return leafTypes(type.dictionary);
  return type.children.length === 0 ? [type] : type.children.flatMap((child) => leafTypes(child.type));
}

function leafOf(path: SchemaTree[], chunk: number, arrowType: ArrowType | undefined): Leaf {
  const { element } = path[path.length - 1];
  const { converted_type: legacy, logical_type: logical } = element;
  const isUnsigned = logical?.type === "INTEGER" ? !logical.isSigned : legacy?.startsWith("UINT_") === true;
  return { element, path, chunk, scaling: scalingOf(element, arrowType), isUnsigned };
}

function scalingOf(element: SchemaElement, arrowType: ArrowType | undefined): Scaling | undefined {
  const { type, converted_type: legacy, logical_type: logical } = element;
  if (logical?.type === "DECIMAL") return { scale: logical.scale };
  if (legacy === "DECIMAL") return { scale: element.scale ?? 0 };
  if (type === "INT96") return timestampScaling(UNITS.NANOS, true);
  if (type !== "INT32" && type !== "INT64") return undefined;
  if (logical?.type === "DATE" || legacy === "DATE") return { scale: 0, time: "date" };
  const clock = logical?.type === "TIMESTAMP" || logical?.type === "TIME" ? logical : undefined;
  const [kind, unit] = clock ? [clock.type, clock.unit] : (legacy?.split("_") ?? []);
  if (kind === "TIME") return inSeconds(UNITS[unit]);
  if (kind === "TIMESTAMP") return timestampScaling(UNITS[unit], clock?.isAdjustedToUTC !== false);
  // Parquet has no duration, so Arrow's writers store a bare count.
  return arrowType?.typeId === TYPE.duration ? inSeconds(arrowType.unit ?? 0) : { scale: 0 };
}

/** The Arrow schema that pyarrow, pandas and Polars leave in the footer. The file is whole without it. */
async function arrowFields(base64: string): Promise<ArrowField[]> {
  try {
    const head = await headOf(Buffer.from(base64, "base64"));
    return head ? fieldsOf(head.header) : [];
  } catch {
    return [];
  }
}

/** pandas says so itself, which is all there is to go by in a file from fastparquet. */
function orderedCategoricals(json: string): Set<unknown> {
  try {
    const { columns } = JSON.parse(json) as { columns: { field_name?: string; metadata?: { ordered?: boolean } }[] };
    return new Set(columns.filter(({ metadata }) => metadata?.ordered).map((column) => column.field_name));
  } catch {
    return new Set();
  }
}
