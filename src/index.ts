export { type ErrorCode, RowfeedError } from "./errors.js";
export type { Progress, RunOptions, Warning, WarningCode } from "./run-options.js";
export type { Column, ColumnDeclaration, ColumnType, Schema } from "./schema/schema.js";
