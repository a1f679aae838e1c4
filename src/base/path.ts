import { fileURLToPath } from "node:url";
import { quote, RowfeedError } from "./errors.js";

/** The path that a string or a file: URL gives, or undefined. */
export function pathOf(given: unknown): string | undefined {
  if (given instanceof URL) return given.protocol === "file:" ? fileURLToPath(given) : undefined;
  return typeof given === "string" && given !== "" && !given.includes("\0") ? given : undefined;
}

export function checkedPath(given: unknown): string {
  const path = pathOf(given);
  if (path !== undefined) return path;
  throw new RowfeedError("INVALID_OPTION", `A path must be a string or a file: URL, but is ${quote(given)}.`);
}
