import { anInteger, anObject, aString, checkOptions, invalidOption, type Rules } from "../../base/check-options.js";
import { printable, quote, RowfeedError } from "../../base/errors.js";
import type { Wording } from "../../base/phrase.js";
import { phrase, theOption } from "../../base/phrase.js";
import { counted } from "../../base/text-table.js";
import type { LearnerKind } from "../../model/learner.js";
import {
  type Fit,
  Learner,
  type NativeOptions,
  type Problem,
  type ScoringOptions,
  type Task,
} from "../../model/learner.js";
import { findLibrary, type OutsideLibrary } from "../library.js";
import { explainXgboost, forestOf, type XgboostDetails } from "./details.js";

export interface XgboostOptions {
  /** Boosting rounds. Default: 100. */
  rounds?: number;
  /** XGBoost's own parameters, such as `eta`, `max_depth` and `objective`. A list is passed as JSON. */
  params?: Readonly<Record<string, string | number | boolean | readonly unknown[] | undefined>>;
  /** The path of libxgboost. Default: the system's. */
  library?: string;
}

type Params = ReadonlyMap<string, string>;

const RULES: Rules<XgboostOptions> = { rounds: anInteger(1, 2 ** 31 - 1), params: anObject, library: aString };
const DEFAULT_ROUNDS = 100;
const USUAL_PARAMS = /^(eta|gamma|alpha|lambda|subsample|objective|booster|seed)$|_/;

const XGBOOST: OutsideLibrary = {
  learner: "xgboost",
  title: "XGBoost",
  files: ["libxgboost.so", "libxgboost.so.0", "libxgboost.dylib"],
  debianPackage: "libxgboost-dev",
};

/** Parameters for which the quantile matrix, or rowfeed itself, allows only some values. */
const LIMITED = new Map<string, readonly [RegExp, Wording]>([
  ["tree_method", [/^hist$/, `"hist", the method that learns from a quantile matrix`]],
  ["booster", [/^(gbtree|dart)$/, `"gbtree" or "dart"`]],
  ["max_bin", [/^([2-9]|[1-9]\d{1,8})$/, "a whole number of at least 2"]],
  ["nthread", [/(?!)/, phrase`left out, in favour of ${theOption("threads")}`]],
  ["n_jobs", [/(?!)/, phrase`left out, in favour of ${theOption("threads")}`]],
]);

function paramText(name: string, value: unknown): string {
  const option = `params.${printable(name)}`;
  if (!["string", "number", "boolean"].includes(typeof value) && !Array.isArray(value)) {
    throw invalidOption(option, "a string, a number, a boolean or a list", value);
  }
  const text = Array.isArray(value) ? JSON.stringify(value) : String(typeof value === "boolean" ? +value : value);
  const [allowed, expected] = LIMITED.get(name) ?? [];
  if (allowed?.test(text) === false) throw invalidOption(option, expected ?? "", value);
  return text;
}

function paramsOf(params: NonNullable<XgboostOptions["params"]>): Params {
  // Metrics are for evaluation sets, of which there are none.
  const given = Object.entries(params).filter(([name, value]) => value !== undefined && name !== "eval_metric");
  return new Map(given.map(([name, value]) => [name, paramText(name, value)]));
}

function taskOf(objective: string | undefined): Task | undefined {
  if (objective === undefined) return undefined;
  return /^(binary|multi):/.test(objective) ? "classification" : "regression";
}

function objectiveParams(objective: string | undefined, { classes }: Problem): [string, string][] {
  if (classes.length === 0) return [["objective", objective ?? "reg:squarederror"]];
  if (objective === undefined ? classes.length <= 2 : objective.startsWith("binary:")) {
    if (classes.length <= 2) return [["objective", objective ?? "binary:logistic"]];
    const count = counted(classes.length, "class", "classes");
    throw new RowfeedError("INVALID_OPTION", `The objective ${quote(objective)} cannot learn a target of ${count}.`);
  }
  // multi:softmax grows the same trees as multi:softprob, but gives no probabilities.
  const multiclass = objective === undefined || objective === "multi:softmax" ? "multi:softprob" : objective;
  return [
    ["objective", multiclass],
    ["num_class", String(classes.length)],
  ];
}

function nativeParams(params: Params, problem: Problem): NativeOptions {
  const all = new Map([
    ["tree_method", "hist"],
    ["max_bin", "256"],
    ["validate_parameters", "1"],
    ...params,
    ...objectiveParams(params.get("objective"), problem),
  ]);
  return Object.fromEntries(Array.from(all, ([name, text]) => [`param:${name}`, text]));
}

function predictOptions({ trials }: ScoringOptions, { settings }: Fit): NativeOptions {
  const rounds = Number(settings.rounds);
  if (trials !== undefined && !(trials <= rounds)) {
    throw invalidOption("trials", `at most the model's ${counted(rounds, "round")}`, trials);
  }
  return { rounds: trials ?? 0, logits: settings.objective === "binary:logitraw" };
}

/** Gradient-boosted trees from the system's XGBoost library, for classes or regression. */
export function xgboost(options: XgboostOptions = {}): Learner<XgboostDetails> {
  const stray = Object.keys(options ?? {}).find((name) => USUAL_PARAMS.test(name));
  if (stray !== undefined) {
    throw new RowfeedError(
      "INVALID_OPTION",
      phrase`XGBoost's own parameters, such as ${quote(stray)}, go in ${theOption("params")}.`,
    );
  }
  checkOptions("xgboost", options, RULES);
  const { rounds = DEFAULT_ROUNDS, library: path } = options;
  const params = paramsOf(options.params ?? {});
  const library = async () => ({ library: await findLibrary(XGBOOST, path) });
  return new Learner({
    name: XGBOOST.learner,
    task: taskOf(params.get("objective")),
    settings: { rounds, objective: params.get("objective") },
    prepare: async () => void (await library()),
    trainOptions: async (problem) => ({ ...(await library()), rounds, ...nativeParams(params, problem) }),
    loadOptions: library,
    verify: forestOf,
    predictOptions,
    explain: explainXgboost,
  });
}

export const xgboostKind: LearnerKind<XgboostDetails> = {
  name: XGBOOST.learner,
  options: Object.keys(RULES),
  make: xgboost,
};
