import { checkOptions, oneOf, type Rules } from "../base/check-options.js";
import { RowfeedError } from "../base/errors.js";
import { decisionTree, type TreeDetails } from "../learners/tree/index.js";
import { learnerBinding, type TrainingRows } from "../native/learner.js";
import { READ_RULES, type ReadOptions } from "../read/read-options.js";
import { BUFFER_RULES, type BufferOptions } from "../runtime/buffer-builder.js";
import { Run } from "../runtime/run.js";
import { isPredictor } from "../schema/schema.js";
import type { Source } from "../sources/open.js";
import { Dataset } from "../write/dataset.js";
import { runCall } from "./call.js";
import type { Evaluation } from "./evaluation.js";
import { aLearner, type Fit, type Learner, type NativeOptions, type Problem, type Task } from "./learner.js";
import { Model } from "./model.js";
import { type OpenLearner, openLearner, optionList, withBoundLearner } from "./native-learner.js";
import { Predictor } from "./predictor.js";
import { tally } from "./tally.js";
import { beforeFloat32, chosenTask, classesOf, indexClasses, targetOf } from "./target.js";
import { readTrainingSet, rowsFor, type TrainingSet } from "./training-set.js";

export interface TrainOptions<Details = TreeDetails> extends ReadOptions, BufferOptions {
  /** Default: `decisionTree()`. */
  learner?: Learner<Details>;
  /** What a target of numbers means. Default: classes if it has few distinct values. */
  task?: Task;
}

const TRAIN_RULES: Rules<TrainOptions<unknown>> = {
  ...READ_RULES,
  ...BUFFER_RULES,
  learner: aLearner,
  task: oneOf("classification", "regression"),
};

function checkTrainable({ schema, targets, weights }: TrainingSet, run: Run): void {
  if (targets.length === 0) throw new RowfeedError("INVALID_DATA", "There are no rows with a target to train on.");
  if (weights?.every((weight) => weight === 0)) {
    throw new RowfeedError("INVALID_DATA", "Every weight is 0, which leaves no row to train on.", {
      column: schema.weight,
    });
  }
  const remedy = `declare it "category" in the columns option`;
  for (const { name: column, type } of schema.columns) {
    if (type !== "text") continue;
    run.warn("COLUMN_UNUSED", `It holds identifiers or free text, so it is not learned from. To use it, ${remedy}.`, {
      column,
    });
  }
  if (schema.columns.some((column) => isPredictor(column, schema))) return;
  throw new RowfeedError("INVALID_DATA", `There is no column to learn from. To use a text column, ${remedy}.`);
}

async function fitTo(
  rows: TrainingRows,
  problem: Problem,
  learner: OpenLearner,
  options: NativeOptions,
  run: Run,
): Promise<Fit> {
  const progress = { phase: "train", rows: problem.rowCount } as const;
  run.progress(progress);
  const bytes = await withBoundLearner(learner, problem, (bound) =>
    runCall(
      run,
      (control) => learnerBinding().startTraining(bound, rows, optionList(options), control),
      (fraction) => run.progress({ ...progress, fraction }),
    ),
  );
  return { ...problem, bytes, settings: learner.driver.settings ?? {} };
}

async function evaluateTraining(
  predictor: Predictor<unknown>,
  dataset: Dataset,
  labels: Float64Array,
  run: Run,
): Promise<Evaluation> {
  const { learner, fit } = predictor;
  if (learner.driver.trainingEvaluation) return learner.driver.trainingEvaluation(fit);
  // What there is to say of these rows was said when they were first read.
  const { batches } = await predictor.open(dataset, { threads: run.threads, signal: run.signal, onWarning() {} });
  return tally(batches(), fit.classes.length, (_, firstRow) => labels.subarray(firstRow));
}

/** Fits a learner to a source. */
export async function train<Details = TreeDetails>(
  source: Source,
  options: TrainOptions<Details> = {},
): Promise<Model<Details>> {
  checkOptions<TrainOptions<unknown>>("train", options, TRAIN_RULES);
  const run = new Run(options);
  const learner = await openLearner((options.learner ?? (decisionTree() as Learner as Learner<Details>)).driver);
  const task = chosenTask(learner, options.task);
  const set = await readTrainingSet(source, learner, options, run);
  let predictor: Predictor<Details> | undefined;
  try {
    checkTrainable(set, run);
    const schema = structuredClone(set.schema);
    const found = classesOf(targetOf(schema), set.targets, task, learner, run);
    const labels = indexClasses(set.targets, found);
    const wasFloat32 = source instanceof Dataset && source.format === "dense";
    const classes = found.map((label) => (wasFloat32 && typeof label === "number" ? beforeFloat32(label) : label));
    const problem = { schema, classes, rowCount: labels.length };
    const native = await learner.driver.trainOptions(problem, set.defaults);
    const table = await rowsFor(learner, set, options, run);
    const rows = { buffer: table.buffer.handle, labels, weights: set.weights };
    const fit = await fitTo(rows, problem, learner, native, run).finally(() => table.dispose());
    predictor = await Predictor.load(learner, fit, run);
    return new Model(predictor, await evaluateTraining(predictor, set.dataset, labels, run));
  } catch (error) {
    predictor?.dispose();
    throw error;
  } finally {
    set.dataset.dispose();
  }
}
