import type { Rules } from "../base/check-options.js";
import { checkOptions, oneOf } from "../base/check-options.js";
import { fitModel } from "../model/fit.js";
import type { Task } from "../model/learner.js";
import { aLearner, type Learner } from "../model/learner.js";
import type { Model } from "../model/model.js";
import type { ReadOptions } from "../read/read-options.js";
import { READ_RULES } from "../read/read-options.js";
import type { BufferOptions } from "../runtime/buffer-builder.js";
import { BUFFER_RULES } from "../runtime/buffer-builder.js";
import type { Source } from "../sources/open.js";
import type { TreeDetails } from "./tree/details.js";
import { decisionTree } from "./tree/index.js";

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

/** Fits a learner to a source. */
export async function train<Details = TreeDetails>(
  source: Source,
  options: TrainOptions<Details> = {},
): Promise<Model<Details>> {
  checkOptions<TrainOptions<unknown>>("train", options, TRAIN_RULES);
  return fitModel(source, options.learner ?? (decisionTree() as Learner as Learner<Details>), options);
}
