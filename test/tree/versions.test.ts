// Version 1 of the tree's bytes is for cells rounded to float32, and version 2 for exact ones.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadModel } from "../../src/index.js";
import { closeRows } from "../fixtures/trees/rows.mjs";
import { fromRoot } from "../support/command.js";

test.each(["tree-1", "fuzzy-1", "rules-1", "tree-2", "fuzzy-2", "rules-2"])(
  "the saved model %s keeps its conditions, and its predictions to the bit",
  async (name) => {
    const stem = fromRoot(`test/fixtures/trees/${name}`);
    const model = await loadModel(`${stem}.rowfeed`);
    const cases = closeRows(150, 2);
    const probabilities = Array.from(await model.predictProba(cases));
    expect({ labels: await model.predict(cases), probabilities, trials: model.details.trials }).toEqual(
      JSON.parse(readFileSync(`${stem}.json`, "utf8")),
    );
  },
);
