import { quote, RowfeedError } from "./errors.js";
import type { Wording } from "./phrase.js";
import { optionNamed, phrase } from "./phrase.js";
import { didYouMean } from "./suggest.js";

/** What one option may be. `expected` completes the sentence "Option x must be …". */
export interface Rule {
  readonly expected: Wording;
  accepts(value: unknown): boolean;
}

/** A rule for every option of `Options`, so that a new option cannot go unchecked. */
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

export const rule = (expected: Wording, accepts: (value: unknown) => boolean): Rule => ({ expected, accepts });

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const aBoolean = rule("true or false", (value) => typeof value === "boolean");
export const aString = rule("a string", (value) => typeof value === "string");
export const aFunction = rule("a function", (value) => typeof value === "function");
export const anObject = rule("an object", isRecord);
export const strings = rule(
  "an array of strings",
  (value) => Array.isArray(value) && value.every((item) => typeof item === "string"),
);

export const anInteger = (least: number, most = Number.MAX_SAFE_INTEGER): Rule =>
  rule(
    most === Number.MAX_SAFE_INTEGER
      ? `a whole number of at least ${least}`
      : `a whole number from ${least} to ${most}`,
    (value) => typeof value === "number" && Number.isInteger(value) && value >= least && value <= most,
  );

export const oneOf = (...choices: readonly unknown[]): Rule =>
  rule(`one of ${choices.map(quote).join(", ")}`, (value) => choices.includes(value));

export function invalidOption(name: string, expected: Wording, value: unknown): RowfeedError {
  return new RowfeedError("INVALID_OPTION", phrase`${optionNamed(name)} must be ${expected}, but is ${quote(value)}.`);
}

/** Refuses an unknown option or a bad value. An option that is `undefined` counts as absent. */
export function checkOptions<Options extends object>(caller: string, options: Options, rules: Rules<Options>): void {
  if (!isRecord(options)) {
    throw new RowfeedError("INVALID_OPTION", `${caller} takes its options as an object, but got ${quote(options)}.`);
  }
  const known: Readonly<Record<string, Rule>> = rules;
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(known, name)) {
      const hint = didYouMean(name, Object.keys(known)) || ` It has ${Object.keys(known).join(", ")}.`;
      throw new RowfeedError("INVALID_OPTION", `${caller} has no option ${quote(name)}.${hint}`);
    }
    if (value !== undefined && !known[name].accepts(value)) throw invalidOption(name, known[name].expected, value);
  }
}
