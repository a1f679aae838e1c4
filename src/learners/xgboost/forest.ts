// Reads XGBoost's model. XGBoost follows the indexes in a model without checking them, so they are checked here.

import { RowfeedError } from "../../base/errors.js";
import { LIMITS } from "../../base/limits.js";
import { parseUbjson, type UbjsonValue } from "./ubjson.js";

export interface Forest {
  readonly objective: string;
  readonly treeCount: number;
  readonly leafCount: number;
  /** For each feature, the loss that its splits removed. */
  readonly gains: Float64Array;
  readonly splits: Float64Array;
}

const LEAF = -1;
const NO_PARENT = 2 ** 31 - 1;
/** The split index that XGBoost saves for a node that pruning removed. */
const DELETED = 2 ** 31 - 1;

function expect(holds: boolean, part: string): asserts holds {
  if (!holds) throw new RangeError(`bad ${part}`);
}

function field(value: UbjsonValue, ...path: string[]): UbjsonValue {
  return path.reduce<UbjsonValue>((parent, key) => {
    const child = parent instanceof Map ? parent.get(key) : undefined;
    expect(child !== undefined, key);
    return child;
  }, value);
}

function numbers(parent: UbjsonValue, key: string, length?: number): ArrayLike<number> & Iterable<number> {
  const value = field(parent, key);
  const list = Array.isArray(value) ? value.map(Number) : value;
  expect(list instanceof Float32Array || list instanceof Float64Array || Array.isArray(list), key);
  expect(length === undefined || list.length === length, key);
  return list;
}

const isIndex = (value: number, end: number): boolean => Number.isInteger(value) && value >= 0 && value < end;

/** XGBoost writes its counts as strings. */
function count(parent: UbjsonValue, ...path: string[]): number {
  const text = field(parent, ...path);
  expect(typeof text === "string" && /^\d{1,9}$/.test(text), path.join("."));
  return Number(text);
}

/** Returns the nodes that split on categories. */
function checkCategories(tree: UbjsonValue, nodeCount: number): Set<number> {
  const nodes = numbers(tree, "categories_nodes");
  const starts = numbers(tree, "categories_segments", nodes.length);
  const sizes = numbers(tree, "categories_sizes", nodes.length);
  const categories = numbers(tree, "categories");
  for (const category of categories) expect(isIndex(category, LIMITS.categories), "categories");
  for (let index = 0; index < nodes.length; index++) {
    expect(isIndex(nodes[index], nodeCount) && (index === 0 || nodes[index] > nodes[index - 1]), "categories_nodes");
    expect(isIndex(starts[index], categories.length), "categories_segments");
    expect(isIndex(sizes[index] - 1, categories.length - starts[index]), "categories_sizes");
  }
  return new Set(nodes);
}

/** Adds the tree's splits to `forest`, and returns its leaf count. */
function readTree(tree: UbjsonValue, forest: Pick<Forest, "gains" | "splits">): number {
  const nodeCount = count(tree, "tree_param", "num_nodes");
  expect(nodeCount > 0 && count(tree, "tree_param", "size_leaf_vector") <= 1, "tree_param");
  const perNode = (key: string) => numbers(tree, key, nodeCount);
  for (const key of ["base_weights", "default_left", "split_conditions", "sum_hessian"]) perNode(key);
  const [left, right, parents] = [perNode("left_children"), perNode("right_children"), perNode("parents")];
  const [features, gains, types] = [perNode("split_indices"), perNode("loss_changes"), perNode("split_type")];
  for (let node = 1; node < nodeCount; node++) expect(isIndex(parents[node], nodeCount), "parents");
  expect(parents[0] === NO_PARENT, "parents");
  const categorical = checkCategories(tree, nodeCount);

  let leafCount = 0;
  // Each child names its parent, and the root has none, so this walk cannot loop.
  for (const pending = [0]; pending.length > 0; ) {
    const node = pending.pop() as number;
    expect(features[node] !== DELETED, "split_indices");
    if (left[node] === LEAF) {
      leafCount++;
      continue;
    }
    expect(parents[left[node]] === node && right[node] === left[node] + 1 && parents[right[node]] === node, "children");
    expect(isIndex(features[node], forest.gains.length), "split_indices");
    expect(types[node] === 0 || categorical.has(node), "split_type");
    forest.gains[features[node]] += gains[node];
    forest.splits[features[node]]++;
    pending.push(left[node], right[node]);
  }
  return leafCount;
}

function forestOf(learner: UbjsonValue, featureCount: number, classCount: number): Forest {
  const groups = Math.max(count(learner, "learner_model_param", "num_class"), 1);
  expect(groups === 1 || groups === classCount, "num_class");
  expect(count(learner, "learner_model_param", "num_target") === 1, "num_target");
  expect(count(learner, "learner_model_param", "num_feature") === featureCount, "num_feature");
  const booster = field(learner, "gradient_booster");
  const isDart = field(booster, "name") === "dart";
  expect(isDart || field(booster, "name") === "gbtree", "booster");
  const model = field(isDart ? field(booster, "gbtree") : booster, "model");
  const trees = field(model, "trees");
  expect(Array.isArray(trees) && trees.length === count(model, "gbtree_model_param", "num_trees"), "trees");
  expect(count(model, "gbtree_model_param", "num_parallel_tree") > 0, "num_parallel_tree");
  if (isDart) numbers(booster, "weight_drop", trees.length);
  for (const group of numbers(model, "tree_info", trees.length)) expect(isIndex(group, groups), "tree_info");

  const totals = { gains: new Float64Array(featureCount), splits: new Float64Array(featureCount) };
  let leafCount = 0;
  for (const [index, tree] of trees.entries()) {
    expect(field(tree, "id") === BigInt(index), "id");
    leafCount += readTree(tree, totals);
  }
  return { objective: String(field(learner, "objective", "name")), treeCount: trees.length, leafCount, ...totals };
}

export function readForest(bytes: Uint8Array, featureCount: number, classCount: number): Forest {
  try {
    return forestOf(field(parseUbjson(bytes), "learner"), featureCount, classCount);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new RowfeedError("INVALID_MODEL", `The XGBoost model is malformed (${error.message}).`);
  }
}
