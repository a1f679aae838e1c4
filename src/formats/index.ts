import { aBoolean, invalidOption, oneOf, type Rules } from "../base/check-options.js";
import { RowfeedError } from "../base/errors.js";
import { optionNamed, phrase } from "../base/phrase.js";
import { c50 } from "./c50/index.js";
import { csv } from "./csv.js";
import { dense } from "./dense.js";
import { codedCsv, libsvm } from "./features.js";
import type { Format, FormatName, FormatOptions } from "./format.js";

const FORMATS: Readonly<Record<FormatName, (options: FormatOptions) => Format>> = {
  c50: () => c50,
  csv: ({ codes }) => (codes ? codedCsv : csv),
  libsvm,
  dense: () => dense,
};

export const FORMAT_RULES: Rules<FormatOptions> = {
  format: oneOf(...Object.keys(FORMATS)),
  codes: aBoolean,
  indexBase: oneOf(0, 1),
  zeros: oneOf("keep", "omit"),
};

const OWNERS = [
  ["codes", "csv"],
  ["indexBase", "libsvm"],
  ["zeros", "libsvm"],
] as const;

export function formatFor(options: FormatOptions): Format {
  if (options.format === undefined) throw invalidOption("format", FORMAT_RULES.format.expected, undefined);
  for (const [option, owner] of OWNERS) {
    if (options[option] === undefined || options.format === owner) continue;
    throw new RowfeedError(
      "INVALID_OPTION",
      phrase`${optionNamed(option)} is for the ${owner} format, not ${options.format}.`,
    );
  }
  return FORMATS[options.format](options);
}
