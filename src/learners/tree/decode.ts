// Reads the bytes that native/learners/tree/encode.cc writes. The native decoder has already checked them.

import { type ClassEvaluation, classEvaluation } from "../../model/evaluation.js";
import type { Fit, Label } from "../../model/learner.js";
import { isPredictor } from "../../schema/schema.js";
import { boundOf, shortestCell } from "./conditions.js";
import type { TreeCondition, TreeDetails, TreeImportance, TreeNode, TreeRule, TreeTrial } from "./details.js";

const WORD = 8;
const STOPS = [undefined, "nearly perfect", "no better than chance"] as const;

/** Covers are summed in fixed point, whose last places are noise. */
const tidy = (cases: number): number => Number(cases.toFixed(4));

type Cell = readonly [actual: number, predicted: number, rows: number];

class Decoder {
  readonly #fit: Fit;
  readonly #view: DataView;
  #at = WORD; // past the version
  #rowCount = 0;
  #classShares: number[] = [];
  /** By column. */
  readonly #testCounts = new Map<number, number>();

  constructor(fit: Fit) {
    this.#fit = fit;
    this.#view = new DataView(fit.bytes.buffer, fit.bytes.byteOffset, fit.bytes.byteLength);
  }

  training(): ClassEvaluation {
    return this.#evaluation(this.#cells());
  }

  details(): TreeDetails {
    this.#rowCount = this.#cells().reduce((total, [, , rows]) => total + rows, 0);
    const heldOut = this.#cells();
    const classWeights = this.#numbers();
    const totalWeight = classWeights.reduce((total, weight) => total + weight, 0);
    this.#classShares = classWeights.map((weight) => weight / totalWeight);
    this.#numbers(); // the classes' emphasis
    const costs = this.#list(() => ({ predicted: this.#label(), actual: this.#label(), cost: this.#next() }));
    const winnowing = this.#next() === 1;
    const winnowed = this.#numbers().map((column) => this.#fit.schema.columns[column].name);
    const usage = new Map(this.#list(() => [this.#next(), this.#next()] as const));
    const requestedTrials = this.#next();
    const stopped = STOPS[this.#next()];
    const trials = this.#list(() => this.#trial());
    return {
      learner: "tree",
      size: trials.reduce((total, { size }) => total + size, 0),
      trials,
      requestedTrials,
      ...(stopped && { stopped }),
      importance: this.#importance(usage),
      ...(winnowing && { winnowed }),
      costs,
      ...(heldOut.length > 0 && { heldOut: this.#evaluation(heldOut) }),
    };
  }

  #next(): number {
    this.#at += WORD;
    return this.#view.getFloat64(this.#at - WORD, true);
  }

  #list<Item>(read: () => Item): Item[] {
    return Array.from({ length: this.#next() }, read);
  }

  #numbers(): number[] {
    return this.#list(() => this.#next());
  }

  #label(): Label {
    return this.#fit.classes[this.#next()];
  }

  #cells(): Cell[] {
    return this.#list(() => [this.#next(), this.#next(), this.#next()]);
  }

  #evaluation(cells: readonly Cell[]): ClassEvaluation {
    const { classes } = this.#fit;
    const confusion = classes.map(() => new Array<number>(classes.length).fill(0));
    for (const [actual, predicted, rows] of cells) confusion[actual][predicted] = rows;
    return classEvaluation(confusion);
  }

  /** A condition for each branch. */
  #test(): TreeCondition[] {
    const branchCount = this.#next();
    if (branchCount === 0) return [];
    const index = this.#next();
    this.#testCounts.set(index, (this.#testCounts.get(index) ?? 0) + 1);
    const column = this.#fit.schema.columns[index];
    const levels = this.#list(() => [this.#next(), this.#next()]);
    if (levels.length > 0) {
      const branches = Array.from({ length: branchCount }, (): (string | boolean)[] => []);
      for (const [level, branch] of levels) branches[branch].push(column.levels?.[level] ?? level === 1);
      return branches.map((values) => ({ column: column.name, operator: "in", values }));
    }
    const threshold = boundOf(column, this.#next());
    const [from, to] = [this.#next(), this.#next()];
    const fuzzy = from < to && {
      blend: [boundOf(column, shortestCell(from)), boundOf(column, shortestCell(to))] as const,
    };
    return (["<=", ">"] as const).map((operator) => ({ column: column.name, operator, threshold, ...fuzzy }));
  }

  #tree(): TreeNode[] {
    const conditions: (TreeCondition | undefined)[] = [undefined];
    let index = 0;
    return this.#list(() => {
      const condition = conditions[index++];
      const [label, cover, errors] = [this.#label(), tidy(this.#next()), tidy(this.#next())];
      const classCount = this.#next();
      this.#at += 2 * WORD * classCount;
      const children = this.#test().map((branch) => conditions.push(branch) - 1);
      return { ...(condition && { condition }), label, cover, errors, children };
    });
  }

  #rule(): TreeRule {
    const [code, cover, errors, vote] = [this.#next(), tidy(this.#next()), tidy(this.#next()), this.#next()];
    const conditions = this.#list(() => this.#test()[this.#next()]);
    const confidence = (cover - errors + 1) / (cover + 2);
    const lift = confidence / this.#classShares[code];
    return { conditions, label: this.#fit.classes[code], cover, errors, confidence, lift, vote };
  }

  #errors(): { errors: number; errorRate: number } {
    const errors = this.#next();
    return { errors, errorRate: errors / this.#rowCount };
  }

  #trial(): TreeTrial {
    const figures = { weight: this.#next(), ...this.#errors() };
    const tree = this.#tree();
    if (tree.length > 0) return { size: tree.filter(({ children }) => children.length === 0).length, ...figures, tree };
    const defaultLabel = this.#label();
    this.#next(); // the default's vote
    const rules = this.#list(() => this.#rule());
    const bands = this.#list(() => this.#errors()).map((errors, index, all) => ({
      rules: Math.ceil(((index + 1) * rules.length) / all.length),
      ...errors,
    }));
    return { size: rules.length, ...figures, rules, defaultLabel, ...(bands.length > 0 && { bands }) };
  }

  #importance(usage: ReadonlyMap<number, number>): TreeImportance[] {
    const { schema } = this.#fit;
    const testCount = [...this.#testCounts.values()].reduce((total, count) => total + count, 0);
    return schema.columns
      .map((column, index) => ({
        column: column.name,
        usage: (usage.get(index) ?? 0) / this.#rowCount,
        splits: (this.#testCounts.get(index) ?? 0) / Math.max(testCount, 1),
      }))
      .filter((_, index) => isPredictor(schema.columns[index], schema))
      .sort((a, b) => b.usage - a.usage || b.splits - a.splits);
  }
}

export const decodeTraining = (fit: Fit): ClassEvaluation => new Decoder(fit).training();

export const decodeDetails = (fit: Fit): TreeDetails => new Decoder(fit).details();
