export { type ErrorCode, RowfeedError } from "./errors.js";
export type { TreeCondition, TreeDetails, TreeNode, TreeRule, TreeTrial } from "./learners/tree/details.js";
export { decisionTree } from "./learners/tree/index.js";
export type { DecisionTreeOptions } from "./learners/tree/options.js";
export type { Progress, RunOptions, Warning, WarningCode } from "./run-options.js";
export type { Column, ColumnDeclaration, ColumnType, Schema } from "./schema/schema.js";
