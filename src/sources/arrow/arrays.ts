// One view of flechette's and apache-arrow's tables, by their shape alone, so that neither library has to be loaded.

/** The fields of a data type that both libraries share. The numbers are those of Arrow's own schema. */
export interface ArrowType {
  readonly typeId: number;
  readonly bitWidth?: number;
  readonly precision?: number;
  readonly scale?: number;
  readonly unit?: number;
  readonly timezone?: string | null;
}

/** One column of one record batch. */
export interface ArrowArray {
  readonly type: ArrowType;
  readonly length: number;
  /** The data buffer, from the first value on where values have a fixed width. */
  readonly values: NodeJS.TypedArray;
  /** Where each string starts in `values`. */
  readonly offsets?: ArrayLike<number | bigint>;
  /** Absent when no value is null. */
  readonly isValid?: (index: number) => boolean;
  /** The library's own reading of a value. */
  at(index: number): unknown;
  /** `key` is the same for batches that share the dictionary. */
  readonly dictionary?: { readonly key: object; arrays(): ArrowArray[] };
}

export interface ArrowBatch {
  readonly names: readonly string[];
  readonly arrays: readonly ArrowArray[];
}

interface WithSchema {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
}

interface FlechetteBatch extends Pick<ArrowArray, "type" | "length" | "values" | "offsets" | "at"> {
  readonly nullCount: number;
  readonly validity?: Uint8Array | null;
  readonly dictionary?: FlechetteColumn;
  isValid(index: number): boolean;
}

interface FlechetteColumn {
  readonly data: readonly FlechetteBatch[];
}

interface ApacheData extends Pick<ArrowArray, "type" | "length" | "values"> {
  readonly valueOffsets?: ArrayLike<number | bigint>;
  readonly nullCount: number;
  readonly dictionary?: ApacheVector;
  getValid(index: number): boolean;
}

interface ApacheVector {
  readonly data: readonly ApacheData[];
  get(index: number): unknown;
}

interface ApacheBatch extends WithSchema {
  getChildAt(index: number): ApacheVector;
}

type AnyTable =
  | (WithSchema & { readonly children: readonly FlechetteColumn[] })
  | (WithSchema & { readonly batches: readonly ApacheBatch[] })
  | ApacheBatch;

function fromFlechette(batch: FlechetteBatch): ArrowArray {
  const { type, length, values, offsets, dictionary } = batch;
  return {
    type,
    length,
    values,
    offsets,
    isValid: batch.nullCount > 0 && batch.validity ? (index) => batch.isValid(index) : undefined,
    at: (index) => batch.at(index),
    dictionary: dictionary && { key: dictionary, arrays: () => dictionary.data.map(fromFlechette) },
  };
}

function fromApache(vector: ApacheVector): ArrowArray[] {
  let end = 0;
  return vector.data.map((data) => {
    const { type, length, values, valueOffsets, dictionary } = data;
    const start = end;
    end += length;
    return {
      type,
      length,
      values,
      offsets: valueOffsets,
      isValid: data.nullCount > 0 ? (index) => data.getValid(index) : undefined,
      at: (index) => vector.get(start + index),
      dictionary: dictionary && { key: dictionary, arrays: () => fromApache(dictionary) },
    };
  });
}

export const namesOf = (table: object): string[] => (table as WithSchema).schema.fields.map(({ name }) => name);

/** The record batches of a table or a record batch from either library. */
export function* batchesOf(value: object): Generator<ArrowBatch> {
  const table = value as AnyTable;
  const names = namesOf(table);
  if ("children" in table) {
    for (let index = 0; index < (table.children[0]?.data.length ?? 0); index++) {
      yield { names, arrays: table.children.map((column) => fromFlechette(column.data[index])) };
    }
  } else if ("batches" in table) {
    for (const batch of table.batches) yield* batchesOf(batch);
  } else {
    yield { names, arrays: names.flatMap((_, index) => fromApache(table.getChildAt(index))) };
  }
}
