import { printable } from "../../base/errors.js";
import { abridgedTable, counted, grouped, percent } from "../../base/text-table.js";
import type { Explanation, Fit } from "../../model/learner.js";
import { writeAtomically } from "../../runtime/atomic-file.js";
import { isPredictor } from "../../schema/schema.js";
import { type Forest, readForest } from "./forest.js";
import { jsonPieces, parseUbjson } from "./ubjson.js";

export interface XgboostImportance {
  readonly column: string;
  /** The column's share of the loss that all splits removed. */
  readonly gain: number;
  readonly splits: number;
}

export interface XgboostDetails {
  readonly learner: "xgboost";
  readonly objective: string;
  readonly treeCount: number;
  /** The column behind each of XGBoost's features, in XGBoost's order. */
  readonly features: readonly string[];
  /** The columns that are split on, the highest gain first. */
  readonly importance: readonly XgboostImportance[];
  /** Writes the model in XGBoost's own format: JSON if `path` ends in .json, and otherwise UBJSON. */
  export(path: string): Promise<void>;
}

const TEXT_CHUNK = 2 ** 20;

const featuresOf = ({ schema }: Fit): string[] =>
  schema.columns.filter((column) => isPredictor(column, schema)).map(({ name }) => name);

export const forestOf = (fit: Fit): Forest => readForest(fit.bytes, featuresOf(fit).length, fit.classes.length);

function* jsonChunks(bytes: Uint8Array): Generator<Uint8Array> {
  let text = "";
  for (const piece of jsonPieces(parseUbjson(bytes))) {
    text += piece;
    if (text.length < TEXT_CHUNK) continue;
    yield Buffer.from(text);
    text = "";
  }
  yield Buffer.from(text);
}

export function explainXgboost(fit: Fit): Explanation<XgboostDetails> {
  const { objective, treeCount, leafCount, gains, splits } = forestOf(fit);
  const features = featuresOf(fit);
  const totalGain = gains.reduce((sum, gain) => sum + gain, 0) || 1;
  const importance = features
    .map((column, index) => ({ column, gain: gains[index] / totalGain, splits: splits[index] }))
    .filter((entry) => entry.splits > 0)
    .sort((a, b) => b.gain - a.gain);
  return {
    details: {
      learner: "xgboost",
      objective,
      treeCount,
      features,
      importance,
      export: (path) => writeAtomically(path, /\.json$/i.test(path) ? jsonChunks(fit.bytes) : [fit.bytes]),
    },
    summary({ abridged }) {
      const size = `${counted(treeCount, "tree")} with ${counted(leafCount, "leaf", "leaves")}, for ${printable(objective)}`;
      if (importance.length === 0) return `${size}. No split was worth making.`;
      const rows = importance.map((entry) => [printable(entry.column), percent(entry.gain), grouped(entry.splits)]);
      return `${size}\n\n${abridgedTable(["column", "gain", "splits"], rows, abridged)}`;
    },
  };
}
