import { SCHEMA_SUFFIX, schemaText } from "../schema/schema-file.js";
import type { Format } from "./format.js";

export const dense: Format = {
  name: "dense",
  syntax: "dense",
  suffix: "",
  plan: { ignoresText: true },
  isFloat32: true,
  isFeatures: false,
  fields: ({ columns }) =>
    columns.map(({ type }, column) => ({ kind: type === "text" || type === "ignore" ? "missing" : "number", column })),
  companions: (schema) => [{ suffix: SCHEMA_SUFFIX, text: schemaText(schema) }],
};
