import { isDeepStrictEqual } from "node:util";
import { type Place, RowfeedError } from "../base/errors.js";
import { csv } from "../formats/csv.js";
import type { Format } from "../formats/format.js";
import { learnerBinding } from "../native/learner.js";
import type { ReadOptions } from "../read/read-options.js";
import { TableReader } from "../read/table-reader.js";
import type { BufferOptions } from "../runtime/buffer-builder.js";
import { NativeBuffer } from "../runtime/native-buffer.js";
import type { Run } from "../runtime/run.js";
import type { Batch } from "../schema/batch.js";
import type { Column, Schema } from "../schema/schema.js";
import type { Source } from "../sources/open.js";
import type { SourceDefaults } from "../sources/segment.js";
import { Dataset, fillDataset } from "../write/dataset.js";
import type { Driver } from "./learner.js";
import type { OpenLearner } from "./native-learner.js";
import { columnIndex } from "./target.js";

/** The cells of the target and weight columns, as doubles. */
interface Outcomes {
  readonly targets: Float64Array;
  readonly weights: Float64Array | undefined;
}

/** A table in the learner's format (or for features, in csv), in which every row has a target. The caller disposes of `dataset`. */
export interface TrainingSet extends Outcomes {
  readonly dataset: Dataset;
  readonly schema: Schema;
  readonly defaults: SourceDefaults;
}

export function cellsOf({ cells, width, rowCount }: Batch, column: number): Float64Array {
  const values = new Float64Array(rowCount);
  for (let row = 0; row < rowCount; row++) values[row] = cells[row * width + column];
  return values;
}

export function joined<Values extends Float32Array | Float64Array>(
  parts: readonly Values[],
  Type: new (length: number) => Values,
): Values {
  const all = new Type(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

function checkWeights(weights: Float64Array, column: string, placeOf: (index: number) => Place): Float64Array {
  const bad = weights.findIndex((weight) => !(weight >= 0 && weight < Number.POSITIVE_INFINITY));
  if (bad < 0) return weights;
  const found = Number.isNaN(weights[bad]) ? "missing" : weights[bad];
  const message = `A weight must be a finite number of at least 0, but is ${found}. Give the row 0 to leave it out.`;
  throw new RowfeedError("INVALID_DATA", message, { ...placeOf(bad), column });
}

/** Keeps the outcomes of one reading's batches. */
class OutcomeCollector {
  readonly #targets: Float64Array[] = [];
  readonly #weights: Float64Array[] = [];

  constructor(readonly reader: TableReader) {}

  add(batch: Batch): void {
    const { target, weight } = this.reader;
    this.#targets.push(cellsOf(batch, columnIndex(batch.columns, target)));
    if (weight === undefined) return;
    const weights = cellsOf(batch, columnIndex(batch.columns, weight));
    this.#weights.push(checkWeights(weights, weight, (index) => batch.place(index)));
  }

  finish(): Outcomes {
    const weights = this.reader.weight === undefined ? undefined : joined(this.#weights, Float64Array);
    return { targets: joined(this.#targets, Float64Array), weights };
  }
}

/** Whether reading the Dataset by `schema` would only write the same bytes again, as far as a learner looks. */
function isReady({ rules, schema: own }: Dataset, schema: Schema, format: Format): boolean {
  if (rules !== format) return false;
  if (format.name !== "dense") return isDeepStrictEqual(schema, own);
  const isSame = (column: Column, index: number) =>
    column.type === "ignore" || isDeepStrictEqual(column, own.columns[index]);
  return (
    schema.columns.length === own.columns.length &&
    schema.columns.every(isSame) &&
    isDeepStrictEqual(schema.missing, own.missing)
  );
}

/** Undefined if a target is missing. */
async function outcomesInPlace(dataset: Dataset, schema: Schema, run: Run): Promise<Outcomes | undefined> {
  const { columns, target, weight } = schema;
  if (dataset.format !== "dense") {
    const needs = ({ name }: Column): boolean => name === target || name === weight;
    const collector = new OutcomeCollector(
      await TableReader.open(dataset, { schema }, run, { needs, dropUnlabelled: true }),
    );
    for await (const batch of collector.reader.batches()) {
      collector.add(batch);
      batch.release();
    }
    return collector.reader.unlabelledCount > 0 ? undefined : collector.finish();
  }
  const targets = await dataset.denseColumn(columnIndex(columns, target));
  if (targets.some(Number.isNaN)) return undefined;
  if (weight === undefined) return { targets, weights: undefined };
  const weights = await dataset.denseColumn(columnIndex(columns, weight));
  return { targets, weights: checkWeights(weights, weight, (index) => ({ row: index + 1 })) };
}

/** A second Dataset over the same bytes, so that its owner may dispose of the first during training. */
function shared(dataset: Dataset): Dataset {
  const { handle, byteLength: size, inMemory, descriptor } = dataset.buffer;
  const buffer = new NativeBuffer(learnerBinding().shareBuffer(handle), { size, inMemory, descriptor });
  return Object.assign(Object.create(Dataset.prototype), dataset, { buffer });
}

async function inPlace(source: Dataset, reader: TableReader): Promise<TrainingSet | undefined> {
  const { schema, defaults, run } = reader;
  const dataset = shared(source);
  let outcomes: Outcomes | undefined;
  try {
    outcomes = await outcomesInPlace(dataset, schema, run);
    return outcomes && { dataset, schema, defaults, ...outcomes };
  } finally {
    if (outcomes === undefined) dataset.dispose();
  }
}

async function copied(
  reader: TableReader,
  format: Format,
  driver: Driver<unknown>,
  options: BufferOptions,
): Promise<TrainingSet> {
  const { target, weight, defaults } = reader;
  let collector = new OutcomeCollector(reader);
  const dataset = await fillDataset(reader, format, options, () => {
    collector = new OutcomeCollector(reader);
    return (batch) => {
      const rowCount = reader.source.extent?.().totalRows ?? reader.rowCount;
      driver.checkSize?.({ columns: batch.columns, target, weight }, rowCount);
      collector.add(batch);
    };
  });
  return { dataset, schema: dataset.schema, defaults, ...collector.finish() };
}

/** What is known of the columns before any row is read. */
function declaredSchema({ schema }: TableReader, { columns = {} }: ReadOptions): Schema {
  if (schema.columns.length > 0) return schema;
  const declared = Object.entries(columns).map(
    ([name, type]): Column =>
      typeof type === "string" ? { name, type } : { name, type: "ordered", levels: type.ordered },
  );
  return { ...schema, columns: declared };
}

export async function readTrainingSet(
  source: Source,
  learner: OpenLearner,
  options: ReadOptions & BufferOptions,
  run: Run,
): Promise<TrainingSet> {
  const { driver } = learner;
  // Features cannot be numbered until the whole table is known, nor read back as a table to evaluate on.
  const format = learner.format.isFeatures ? csv : learner.format;
  const reader = await TableReader.open(source, options, run, { ...format.plan, dropUnlabelled: true });
  if (reader.target === undefined) {
    throw new RowfeedError("INVALID_OPTION", "Training needs to know the column to predict. Set the target option.");
  }
  await driver.prepare?.(declaredSchema(reader, options));
  if (source instanceof Dataset && isReady(source, reader.schema, format)) {
    driver.checkSize?.(reader.schema, source.rowCount);
    const set = await inPlace(source, reader);
    if (set !== undefined) return set;
  }
  return copied(reader, format, driver, options);
}

/** The set's rows in the learner's format. The caller disposes of them. */
export async function rowsFor(
  { format }: OpenLearner,
  { dataset }: TrainingSet,
  options: BufferOptions,
  run: Run,
): Promise<Dataset> {
  return format.isFeatures ? fillDataset(await TableReader.open(dataset, {}, run), format, options) : shared(dataset);
}
