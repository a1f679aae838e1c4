// The formats for trainers that read only numbers: a label, then features.

import { jsonText } from "../base/json-text.js";
import { columnIndex, isPredictor, levelsOf, type Schema } from "../schema/schema.js";
import type { Companion, Format, FormatOptions, OutputField } from "./format.js";

const MAP_VERSION = 1;

/** A predictor's place among the features. */
export interface Feature {
  /** In the schema. */
  readonly column: number;
  /** Counting from 0. With `oneHot`, that of its first level, and the other levels follow. */
  readonly first: number;
  readonly oneHot: boolean;
}

/** Each predictor in turn: a category as one feature for each level, anything else as one feature. */
export function featureMap(schema: Schema): Feature[] {
  let next = 0;
  return schema.columns.flatMap((predictor, column) => {
    if (!isPredictor(predictor, schema)) return [];
    const first = next;
    next += predictor.levels?.length ?? 1;
    return [{ column, first, oneHot: predictor.levels !== undefined }];
  });
}

const labelField = ({ columns, target }: Schema): OutputField => ({
  kind: "number",
  column: columnIndex(columns, target),
});

function mapFile(schema: Schema, features: object[]): Companion {
  const classes = levelsOf(schema.columns[labelField(schema).column]);
  const map = { format: "rowfeed-feature-map", version: MAP_VERSION, target: schema.target, classes, features };
  return { suffix: ".map.json", text: jsonText(map) };
}

const SHARED = { suffix: "", plan: { dropUnlabelled: true, ignoresText: true }, isFloat32: true, isFeatures: true };

export const libsvm = ({ indexBase = 1, zeros }: FormatOptions): Format => ({
  ...SHARED,
  name: "libsvm",
  syntax: "libsvm",
  omitZeros: zeros === "omit",
  fields: (schema) => [
    labelField(schema),
    ...featureMap(schema).map(
      ({ column, first, oneHot }): OutputField => ({
        kind: oneHot ? "oneHot" : "number",
        column,
        feature: first + indexBase,
      }),
    ),
  ],
  companions(schema) {
    const features = featureMap(schema).flatMap(({ column, first }) => {
      const { name, type, levels } = schema.columns[column];
      const index = first + indexBase;
      return (
        levels?.map((level, code): object => ({ index: index + code, column: name, level })) ?? [
          { index, column: name, type },
        ]
      );
    });
    return [mapFile(schema, features)];
  },
});

export const codedCsv: Format = {
  ...SHARED,
  name: "csv",
  syntax: "csv",
  fields: (schema) => [
    labelField(schema),
    ...featureMap(schema).map(({ column }): OutputField => ({ kind: "number", column })),
  ],
  companions(schema) {
    const features = featureMap(schema).map(({ column }, index) => {
      const { name, type, levels } = schema.columns[column];
      return { index, column: name, type, levels };
    });
    return [mapFile(schema, features)];
  },
};
