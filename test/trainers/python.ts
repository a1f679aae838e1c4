import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect } from "vitest";
import { fromRoot } from "../support/command.js";
import { scratchDir } from "../support/scratch.js";

const EXPORTS = { xgboost: ["model.json", "model.ubj"], lightgbm: ["model.txt"], liblinear: ["model.txt"] };
const WITH_PROBABILITIES = [0, 6, 7];
const quiet = { onWarning() {} };

async function scoresOf(model, source, { solver = 0 }) {
  if (model.task === "regression") return model.predict(source, quiet);
  if (!WITH_PROBABILITIES.includes(solver))
    return (await model.predict(source, quiet)).map((label) => model.classes.indexOf(label));
  const shares = await model.predictProba(source, quiet);
  return model.classes.length === 2 ? shares.filter((_, index) => index % 2) : shares;
}

/**
 * The largest difference between the model's scores for `source` and those of the trainer's Python package: first when
 * that trains alike, and then when it loads each export. `job` has the `train` and `test` files, `params` and `rounds`.
 */
async function differencesFromPython({ learner, python, version }, model, source, job) {
  const folder = scratchDir();
  const exports = EXPORTS[learner].map((name) => join(folder, name));
  for (const path of exports) await model.details.export(path);
  const { target, weight } = model.schema;
  const columns = model.schema.columns.filter(({ type }) => type !== "ignore" && type !== "text");
  const levelsOf = ({ name, type, levels }) =>
    type === "boolean" ? ["false", "true"] : (levels ?? (name === target && model.classes.map(String)));
  const levels = Object.fromEntries(
    columns.map((column) => [column.name, levelsOf(column)]).filter(([, all]) => all.length),
  );
  const input = JSON.stringify({
    ...{ learner, exports, target, weight, levels, ...job },
    columns: columns.map(({ name }) => name),
    categories: columns.filter(({ type }) => type === "category").map(({ name }) => name),
    features: model.details.features,
    classes: model.classes.length,
  });
  const theirs = JSON.parse(
    execFileSync(python, [fromRoot("test/trainers/reference.py")], { input, maxBuffer: 2 ** 28 }),
  );
  expect([theirs.version, model.details.version]).toEqual([version, version]);
  const ours = await scoresOf(model, source, job.params);
  expect(new Set(ours).size).toBeGreaterThan(1);
  expect(theirs.results.map(({ length }) => length)).toEqual([ours, ...exports].map(() => ours.length));
  return theirs.results.map((scores) =>
    scores.reduce((most, score, at) => Math.max(most, Math.abs(score - ours[at])), 0),
  );
}

export async function expectSameAsPython(...comparison) {
  for (const difference of await differencesFromPython(...comparison)) expect(difference).toBeLessThan(1e-6);
}
