import { RowfeedError } from "../base/errors.js";
import { phrase, theOption } from "../base/phrase.js";
import { learnerBinding, type TrainingRows } from "../native/learner.js";
import type { ReadOptions } from "../read/read-options.js";
import type { BufferOptions } from "../runtime/buffer-builder.js";
import { Run } from "../runtime/run.js";
import type { Schema } from "../schema/schema.js";
import { isPredictor } from "../schema/schema.js";
import type { Source } from "../sources/open.js";
import { Dataset } from "../write/dataset.js";
import { runCall } from "./call.js";
import type { Evaluation } from "./evaluation.js";
import type { Fit, Learner, NativeOptions, Problem, Task } from "./learner.js";
import { Model } from "./model.js";
import { type OpenLearner, openLearner, optionList, withBoundLearner } from "./native-learner.js";
import type { Outcomes } from "./outcomes.js";
import { Predictor } from "./predictor.js";
import { budgetBesideCopy } from "./store-budget.js";
import { tally } from "./tally.js";
import { beforeFloat32, chosenTask, classesOf, indexClasses, targetOf } from "./target.js";
import { evaluationListener, learningListener } from "./training-progress.js";
import { TrainingSet } from "./training-set.js";

function checkTrainable(schema: Schema, { targets, weights }: Outcomes, run: Run): void {
  if (targets.length === 0) throw new RowfeedError("INVALID_DATA", "There are no rows with a target to train on.");
  if (weights?.every((weight) => weight === 0)) {
    throw new RowfeedError("INVALID_DATA", "Every weight is 0, which leaves no row to train on.", {
      column: schema.weight,
    });
  }
  const remedy = phrase`declare it "category" in ${theOption("columns")}`;
  for (const { name: column, type } of schema.columns) {
    if (type !== "text") continue;
    run.warn(
      "COLUMN_UNUSED",
      phrase`It holds identifiers or free text, so it is not learned from. To use it, ${remedy}.`,
      {
        column,
      },
    );
  }
  if (schema.columns.some((column) => isPredictor(column, schema))) return;
  throw new RowfeedError("INVALID_DATA", phrase`There is no column to learn from. To use a text column, ${remedy}.`);
}

async function fitTo(
  rows: TrainingRows,
  problem: Problem,
  learner: OpenLearner,
  options: NativeOptions,
  run: Run,
): Promise<Fit> {
  run.progress({ phase: "train", rows: problem.rowCount });
  const bytes = await withBoundLearner(learner, problem, (bound) =>
    runCall(
      run,
      (control) => learnerBinding().startTraining(bound, rows, optionList(options), control),
      learningListener(run, problem, learner.driver),
    ),
  );
  const { driver } = learner;
  return { ...problem, bytes, settings: { ...driver.settings, libraryVersion: await driver.libraryVersion?.() } };
}

async function evaluateTraining(
  predictor: Predictor<unknown>,
  set: TrainingSet,
  labels: Float64Array,
): Promise<Evaluation> {
  const { learner, fit, describe } = predictor;
  if (learner.driver.trainingEvaluation) return learner.driver.trainingEvaluation(fit, describe);
  const onPredicted = evaluationListener(set.reader.run, fit);
  return tally(predictor.score(await set.again()), fit.classes.length, ({ classes }, firstRow) => {
    onPredicted(firstRow + classes.length);
    return labels.subarray(firstRow);
  });
}

/** `train`, once its options are checked. */
export async function fitModel<Details>(
  source: Source,
  { driver }: Learner<Details>,
  options: ReadOptions & BufferOptions & { task?: Task },
): Promise<Model<Details>> {
  const run = new Run(options);
  const learner = await openLearner(driver);
  const task = chosenTask(learner, options.task);
  const memoryBudget = options.memoryBudget ?? (driver.keepsOwnCopy ? await budgetBesideCopy(options) : undefined);
  const set = await TrainingSet.open(source, learner, { ...options, memoryBudget }, run);
  let predictor: Predictor<Details> | undefined;
  try {
    const outcomes = await set.read();
    const schema = structuredClone(set.reader.schema);
    checkTrainable(schema, outcomes, run);
    const found = classesOf(targetOf(schema), outcomes.targets, task, learner, run);
    const labels = indexClasses(outcomes.targets, found);
    const wasFloat32 = source instanceof Dataset && source.format === "dense";
    const classes = found.map((label) => (wasFloat32 && typeof label === "number" ? beforeFloat32(label) : label));
    const problem = { schema, classes, rowCount: labels.length };
    const native = await driver.trainOptions(problem, set.reader.defaults);
    const rows = { ...(await set.nativeRows()), labels, weights: outcomes.weights };
    predictor = await Predictor.load(learner, await fitTo(rows, problem, learner, native, run), run);
    return new Model(predictor, await evaluateTraining(predictor, set, labels));
  } catch (error) {
    predictor?.dispose();
    throw error;
  } finally {
    await set.close();
  }
}
