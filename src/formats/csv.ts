import { RowfeedError } from "../base/errors.js";
import { spellList } from "../native/writer.js";
import type { Column } from "../schema/schema.js";
import { type Format, kindInText } from "./format.js";

export const isInCsv = ({ type }: Column): boolean => type !== "ignore";

export const csv: Format = {
  name: "csv",
  syntax: "csv",
  suffix: "",
  plan: {},
  isFloat32: false,
  isFeatures: false,
  fields({ columns }) {
    if (!columns.some(isInCsv))
      throw new RowfeedError("INVALID_OPTION", "Every column is ignored, so there is nothing to write.");
    return columns.flatMap((column, index) => (isInCsv(column) ? [{ kind: kindInText(column), column: index }] : []));
  },
  header({ columns }) {
    const names = columns.filter(isInCsv).map(({ name }) => name);
    return names.length === 0 ? "" : `${spellList("csv", names).join(",")}\n`;
  },
  companions: () => [],
};
