import { RowfeedError } from "../base/errors.js";
import { learnerBinding, type ModelHandle, type NativeOption } from "../native/learner.js";
import type { ReadOptions } from "../read/read-options.js";
import { TableReader } from "../read/table-reader.js";
import { Run } from "../runtime/run.js";
import type { Batch } from "../schema/batch.js";
import { type Column, isPredictor } from "../schema/schema.js";
import type { Source } from "../sources/open.js";
import { type EncodedRows, encode } from "../write/encode.js";
import { runCall } from "./call.js";
import type { Fit, ScoringOptions } from "./learner.js";
import { type OpenLearner, optionList, withBoundLearner } from "./native-learner.js";
import { columnIndex } from "./target.js";
import { cellsOf } from "./training-set.js";

export interface PredictOptions extends Omit<ReadOptions, "target" | "weight" | "columns" | "schema">, ScoringOptions {}

/** The learner's answer for a run of rows. */
export interface Scored {
  /** Row by row: a probability for each class, or the predicted value. */
  readonly scores: Float64Array;
  /** Each row's class index. In regression, only its length has meaning. */
  readonly classes: Int32Array;
  /** Each row's target cell, in a labelled reading. */
  readonly targets: Float64Array;
}

/** An opened source. `batches` reads it from its start. */
export interface Scoring {
  readonly reader: TableReader;
  batches(): AsyncGenerator<Scored, void>;
}

/** A model that its native learner has loaded. */
export class Predictor<Details> {
  #handle: ModelHandle | undefined;

  static async load<Details>(learner: OpenLearner<Details>, fit: Fit, run: Run): Promise<Predictor<Details>> {
    const options = optionList(await learner.driver.loadOptions?.());
    const handle = await withBoundLearner(learner, fit, (bound) =>
      runCall(run, (control) => learnerBinding().startLoading(bound, fit.bytes, options, control)),
    );
    return new Predictor(learner, fit, handle);
  }

  private constructor(
    readonly learner: OpenLearner<Details>,
    readonly fit: Fit,
    handle: ModelHandle,
  ) {
    this.#handle = handle;
  }

  /** A `labelled` reading needs the target, and leaves out the rows that lack it. */
  async open(source: Source, options: PredictOptions, labelled = false): Promise<Scoring> {
    this.#live();
    const { schema } = this.fit;
    const native = this.#nativeOptions(options);
    const reader = await TableReader.open(source, { ...options, schema }, new Run(options), {
      needs: (column: Column) => isPredictor(column, schema) || (labelled && column.name === schema.target),
      openTarget: labelled,
      dropUnlabelled: labelled,
    });
    return { reader, batches: () => this.#batches(reader, native) };
  }

  dispose(): void {
    if (this.#handle) learnerBinding().releaseModel(this.#handle);
    this.#handle = undefined;
  }

  #live(): ModelHandle {
    if (this.#handle) return this.#handle;
    throw new RowfeedError("DISPOSED", "The model was disposed. Call dispose() only when you are done with it.");
  }

  #nativeOptions({ trials }: ScoringOptions): NativeOption[] {
    const { driver, name } = this.learner;
    if (driver.predictOptions === undefined && trials !== undefined) {
      throw new RowfeedError("INVALID_OPTION", `Option trials is for boosted models, and this one is from ${name}.`);
    }
    return optionList(driver.predictOptions?.({ trials }, this.fit));
  }

  /** Each run of rows is scored while the next is read. */
  async *#batches(reader: TableReader, options: NativeOption[]): AsyncGenerator<Scored, void> {
    const { format } = this.learner;
    const target = columnIndex(this.fit.schema.columns, this.fit.schema.target);
    const waiting: Float64Array[] = [];
    // The learner must not see the answer. A line of features cannot do without its label.
    const hideTarget = (batch: Batch): void => {
      waiting.push(cellsOf(batch, target));
      for (let row = 0; row < batch.rowCount; row++)
        batch.cells[row * batch.width + target] = format.isFeatures ? 0 : Number.NaN;
    };
    let header: Uint8Array | undefined;
    let running: Promise<Scored> | undefined;
    try {
      for await (const encoded of encode(reader, format, hideTarget)) {
        if (encoded.rowCount === 0) {
          header = encoded.bytes;
          continue;
        }
        // A batch may come as several runs.
        const cells = waiting.shift() as Float64Array;
        if (cells.length > encoded.rowCount) waiting.unshift(cells.subarray(encoded.rowCount));
        const previous = await running;
        running = this.#score(encoded, header, cells.subarray(0, encoded.rowCount), options, reader.run);
        running.catch(() => undefined); // It is awaited later, in its turn.
        if (previous !== undefined) yield previous;
      }
      if (running !== undefined) yield await running;
    } finally {
      await Promise.allSettled([running]);
    }
  }

  async #score(
    encoded: EncodedRows,
    header: Uint8Array | undefined,
    targets: Float64Array,
    options: NativeOption[],
    run: Run,
  ): Promise<Scored> {
    const bytes = header === undefined ? encoded.bytes : Buffer.concat([header, encoded.bytes]);
    const scores = new Float64Array(encoded.rowCount * Math.max(this.fit.classes.length, 1));
    const classes = new Int32Array(encoded.rowCount);
    await runCall(run, (control) =>
      learnerBinding().startPredicting(this.#live(), { bytes, scores, classes }, options, control),
    );
    encoded.release();
    return { scores, classes, targets };
  }
}
