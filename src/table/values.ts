// What Row and Table need to know about the values that users put in fields.
import { isDeepStrictEqual } from "node:util";
import { quote, RowfeedError } from "../base/errors.js";
import { itemAt, toPosition } from "./keys.js";

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

function hasMethod<Name extends string>(
  value: unknown,
  name: Name,
): value is Record<Name, (...values: unknown[]) => unknown> {
  return typeof value === "object" && value !== null && typeof Reflect.get(value, name) === "function";
}

/** Equality by contents. A nested Row or Table keeps its own in private fields, so it has to be asked. */
export function sameValue(one: unknown, other: unknown): boolean {
  if (one === other) return true;
  if (Array.isArray(one) && Array.isArray(other)) {
    return one.length === other.length && one.every((item, index) => sameValue(item, other[index]));
  }
  if (hasMethod(one, "dig") && hasMethod(one, "equals")) return one.equals(other) === true;
  return isDeepStrictEqual(one, other);
}

/** Follows `path` down from `value`, and stops with null where something is absent. */
export function dig(value: unknown, path: readonly unknown[]): unknown {
  if (value === null || value === undefined) return null;
  if (path.length === 0) return value;
  if (hasMethod(value, "dig")) return value.dig(...path);
  const [key, ...rest] = path;
  if (Array.isArray(value)) return dig(itemAt(value, toPosition(key)), rest);
  if (value instanceof Map) return dig(value.get(key), rest);
  if (isPlainObject(value)) return dig(Object.hasOwn(value, String(key)) ? value[String(key)] : null, rest);
  throw new RowfeedError("INVALID_OPTION", `Cannot dig for ${quote(key)} in ${quote(value)}, which holds nothing.`);
}
