import { type Explanation, type Fit, Learner } from "../../model/learner.js";
import { levelsOf } from "../../schema/schema.js";
import { decodeDetails, decodeTraining } from "./decode.js";
import type { TreeDetails } from "./details.js";
import { checkTreeOptions, costTriples, type DecisionTreeOptions, nativeOptions } from "./options.js";
import { treeSummary } from "./summary.js";

export type { TreeDetails };

function explain(fit: Fit): Explanation<TreeDetails> {
  const details = decodeDetails(fit);
  return {
    details,
    summary: (options) => treeSummary(details, fit.classes, options),
    html: async () => (await import("./page.js")).treePage(details, decodeTraining(fit), fit),
  };
}

/** The default learner: a decision tree or a set of rules in the manner of C5.0, boosted if need be. */
export function decisionTree(options: DecisionTreeOptions = {}): Learner<TreeDetails> {
  const checked = checkTreeOptions(options);
  return new Learner({
    name: "tree",
    prepare(schema) {
      // Only these types know all their levels before the rows are read.
      const target = schema.columns.find(({ name, type }) => name === schema.target && type === "ordered");
      if (target !== undefined) costTriples(checked.costs ?? [], levelsOf(target) ?? []);
    },
    trainOptions: ({ classes }, defaults) =>
      nativeOptions(checked, costTriples(checked.costs ?? defaults.costs ?? [], classes)),
    predictOptions: ({ trials }) => ({ trials }),
    trainingEvaluation: decodeTraining,
    explain,
  });
}
