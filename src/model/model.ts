import { aBoolean, anInteger, checkOptions, type Rules } from "../base/check-options.js";
import { printable, RowfeedError } from "../base/errors.js";
import { checkedPath } from "../base/path.js";
import { counted } from "../base/text-table.js";
import { READ_RULES } from "../read/read-options.js";
import { checkWriteOptions, type WriteOptions } from "../runtime/native-buffer.js";
import { isPredictor, type Schema } from "../schema/schema.js";
import type { Source } from "../sources/open.js";
import { type Evaluation, evaluationText } from "./evaluation.js";
import type { Explanation, Fit, Label, SummaryOptions, Task } from "./learner.js";
import { joined } from "./outcomes.js";
import type { PredictOptions, Predictor, Scored, Scoring } from "./predictor.js";
import { tally } from "./tally.js";
import { indexClasses } from "./target.js";

/** The predictions for a run of rows. They are the caller's to keep. */
export interface PredictionBatch {
  /** How many rows came before. */
  readonly firstRow: number;
  readonly labels: Label[];
  /** Row by row, in the order of `model.classes`. Undefined for regression. */
  readonly probabilities: Float32Array | undefined;
}

const { target: _target, weight: _weight, columns: _columns, schema: _schema, ...SOURCE_RULES } = READ_RULES;
const PREDICT_RULES: Rules<PredictOptions> = { ...SOURCE_RULES, trials: anInteger(1) };

/** What `train` and `loadModel` give, for every learner. */
export class Model<Details = unknown> {
  /** "tree", "xgboost", "lightgbm", "liblinear", or a plug-in's name. */
  readonly learner: string;
  readonly task: Task;
  readonly schema: Schema;
  /** Typed as the target was. Empty for regression. */
  readonly classes: readonly Label[];
  /** The result on the rows that the model was trained on. */
  readonly training: Evaluation;
  readonly #predictor: Predictor<Details>;
  #explanation: Explanation<Details> | undefined;

  /** @internal */
  constructor(predictor: Predictor<Details>, training: Evaluation) {
    const { schema, classes } = predictor.fit;
    this.learner = predictor.learner.name;
    this.task = classes.length > 0 ? "classification" : "regression";
    this.schema = deepFreeze(schema);
    this.classes = deepFreeze(classes);
    this.training = deepFreeze(training);
    this.#predictor = predictor;
  }

  /** @internal */
  get fit(): Fit {
    return this.#predictor.fit;
  }

  get #explained(): Explanation<Details> {
    this.#explanation ??= this.#predictor.learner.driver.explain(this.fit, this.#predictor.describe);
    return this.#explanation;
  }

  /** The learner's own data, such as trees, rules, weights and importance. */
  get details(): Details {
    return this.#explained.details;
  }

  /** The model and its result on the training rows, as text for a terminal. */
  summary(options: SummaryOptions = {}): string {
    checkOptions("summary", options, { abridged: aBoolean });
    const { schema, classes, rowCount } = this.fit;
    const predictors = counted(schema.columns.filter((column) => isPredictor(column, schema)).length, "predictor");
    return [
      printable(`Model of ${schema.target} (${this.learner}), from ${counted(rowCount, "row")} and ${predictors}`),
      this.#explained.summary(options),
      evaluationText(this.training, classes, { rows: "training row", abridged: options.abridged }),
    ].join("\n\n");
  }

  /** A decision tree's or rules' model as one HTML page that loads nothing else. */
  toHtml(): string {
    const page = this.#explained.html?.();
    if (page !== undefined) return page;
    const problem = `Only decision trees and rules have a page, and this model's learner is ${printable(this.learner)}.`;
    throw new RowfeedError("INVALID_OPTION", problem);
  }

  /** A class or value for each row. */
  async predict(source: Source, options: PredictOptions = {}): Promise<Label[]> {
    return (await this.#collect("predict", source, options, (batch) => this.#labels(batch))).flat();
  }

  /** Each class's probability for each row: row by row, in the order of `classes`. */
  async predictProba(source: Source, options: PredictOptions = {}): Promise<Float32Array> {
    if (this.task === "regression") {
      throw new RowfeedError("INVALID_OPTION", "A regression model has no probabilities, only predicted values.");
    }
    const parts = await this.#collect("predictProba", source, options, ({ scores }) => new Float32Array(scores));
    return joined(parts, Float32Array);
  }

  /** Labels and probabilities as the source is read, in bounded memory. */
  async *predictBatches(source: Source, options: PredictOptions = {}): AsyncGenerator<PredictionBatch, void> {
    const { reader, batches } = await this.#open("predictBatches", source, options);
    let firstRow = 0;
    try {
      for await (const batch of reader.streaming(batches)) {
        const probabilities = this.task === "regression" ? undefined : new Float32Array(batch.scores);
        yield { firstRow, labels: this.#labels(batch), probabilities };
        firstRow += batch.classes.length;
      }
    } finally {
      await reader.close();
    }
  }

  /** Compares the predictions with the source's target column. */
  async evaluate(source: Source, options: PredictOptions = {}): Promise<Evaluation> {
    const { reader, batches } = await this.#open("evaluate", source, options, true);
    const { classes } = this;
    return reader
      .retrying(() => tally(batches(), classes.length, ({ targets }) => indexClasses(targets, classes)))
      .finally(() => reader.close());
  }

  /** Writes one file, which replaces an older one only once it is complete. */
  async save(path: string | URL, options: WriteOptions = {}): Promise<void> {
    checkWriteOptions("save", options);
    const { writeModelFile } = await import("./model-file.js");
    const plugin = this.#predictor.learner.driver.plugin !== undefined;
    await writeModelFile(
      checkedPath(path),
      { learner: this.learner, plugin, fit: this.fit, training: this.training },
      options.signal,
    );
  }

  /** Frees the native model now, rather than when this object is collected. It can no longer predict. */
  dispose(): void {
    this.#predictor.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #open(caller: string, source: Source, options: PredictOptions, labelled = false): Promise<Scoring> {
    checkOptions(caller, options, PREDICT_RULES);
    return this.#predictor.open(source, options, labelled);
  }

  async #collect<Result>(
    caller: string,
    source: Source,
    options: PredictOptions,
    partOf: (batch: Scored) => Result,
  ): Promise<Result[]> {
    const { reader, batches } = await this.#open(caller, source, options);
    return reader
      .retrying(async () => {
        const parts: Result[] = [];
        for await (const batch of batches()) parts.push(partOf(batch));
        return parts;
      })
      .finally(() => reader.close());
  }

  #labels({ scores, classes }: Scored): Label[] {
    return this.task === "regression" ? Array.from(scores) : Array.from(classes, (index) => this.classes[index]);
  }
}

/** Sorting `model.classes` in place, say, would silently change every prediction. */
function deepFreeze<Value>(value: Value): Value {
  if (typeof value !== "object" || value === null) return value;
  for (const part of Array.isArray(value) ? value : Object.values(value)) deepFreeze(part);
  return Object.freeze(value);
}
