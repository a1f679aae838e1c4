import { checkOptions } from "../base/check-options.js";
import { printable, quote, RowfeedError } from "../base/errors.js";
import type { LiblinearDetails } from "../learners/liblinear/details.js";
import { liblinear } from "../learners/liblinear/index.js";
import { decisionTree, type TreeDetails } from "../learners/tree/index.js";
import type { XgboostDetails } from "../learners/xgboost/details.js";
import { xgboost } from "../learners/xgboost/index.js";
import { Run } from "../runtime/run.js";
import { aLearner, type Learner } from "./learner.js";
import { Model } from "./model.js";
import type { StoredModel } from "./model-file.js";
import { type OpenLearner, openLearner } from "./native-learner.js";
import { Predictor } from "./predictor.js";

/** The details of a built-in learner's model. Their `learner` field tells them apart. */
export type ModelDetails = TreeDetails | XgboostDetails | LiblinearDetails;

export interface LoadOptions<Details = ModelDetails> {
  /** For a plug-in's model, `plugin(path)`: a file alone never makes a library load. Or `xgboost({ library })`. */
  learner?: Learner<Details>;
}

const BUILT_IN = new Map<string, () => Learner<ModelDetails>>([
  ["tree", decisionTree],
  ["xgboost", xgboost],
  ["liblinear", liblinear],
]);

const title = (name: string, isPlugin: boolean): string => `the ${isPlugin ? "plug-in" : "learner"} ${quote(name)}`;

async function learnerFor({ learner: name, plugin }: StoredModel, given: Learner | undefined): Promise<OpenLearner> {
  const origin = `The model is from ${title(name, plugin)}`;
  if (given === undefined && plugin) {
    throw new RowfeedError("INVALID_OPTION", `${origin}. Give that plug-in's library in the learner option.`);
  }
  const learner = given ?? BUILT_IN.get(name)?.();
  if (learner === undefined) throw new RowfeedError("INVALID_MODEL", `${origin}, which only a newer rowfeed can have.`);
  const opened = await openLearner(learner.driver);
  const isPlugin = learner.driver.plugin !== undefined;
  if (opened.name === name && isPlugin === plugin) return opened;
  throw new RowfeedError("INVALID_OPTION", `${origin}, but the learner option gives ${title(opened.name, isPlugin)}.`);
}

async function load(path: string, given: Learner | undefined): Promise<Model> {
  const { readModelFile } = await import("./model-file.js");
  const stored = await readModelFile(path);
  const learner = await learnerFor(stored, given);
  const task = stored.fit.classes.length > 0 ? "classification" : "regression";
  if (!learner.tasks.includes(task)) {
    throw new RowfeedError("INVALID_MODEL", `The model is for ${task}, which ${printable(learner.name)} does not do.`);
  }
  learner.driver.verify?.(stored.fit);
  return new Model(await Predictor.load(learner, stored.fit, new Run({})), stored.training);
}

/** Reads a file that `model.save` wrote. */
export async function loadModel<Details = ModelDetails>(
  path: string,
  options: LoadOptions<Details> = {},
): Promise<Model<Details>> {
  if (typeof path !== "string")
    throw new RowfeedError("INVALID_OPTION", `loadModel takes a path, but got ${quote(path)}.`);
  checkOptions<LoadOptions<unknown>>("loadModel", options, { learner: aLearner });
  try {
    return (await load(path, options.learner)) as Model<Details>;
  } catch (error) {
    if (!(error instanceof RowfeedError) || error.code !== "INVALID_MODEL") throw error;
    throw new RowfeedError(error.code, error.message, { file: path });
  }
}
