import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchDir, scratchFile } from "../support/scratch.js";
import { inProject, lacksPythonXgboost, PYTHON, times } from "./support.js";

const PREDICT = `import sys, numpy, xgboost
print(*xgboost.Booster(model_file=sys.argv[1]).inplace_predict(numpy.arange(4.0).reshape(4, 1)).argmax(axis=1))`;

test.skipIf(lacksPythonXgboost())("two workers learn what neither shard shows alone", { timeout: 120_000 }, () => {
  // Rows are dealt out in turn, so each shard has two of the four categories, and only their classes.
  const file = scratchFile(
    "rows.csv",
    `kind,label\n${times(400, (i) => `${"pqrs"[i % 4]},${"abcd"[i % 4]}\n`).join("")}`,
  );
  const folder = scratchDir();
  const example = inProject("examples/distributed/train.mjs");
  const output = execFileSync(process.execPath, [example, file, "label", folder], {
    encoding: "utf8",
    timeout: 100_000,
  });
  expect(output).toContain("2 workers trained on 400 rows");
  expect(execFileSync(PYTHON, ["-c", PREDICT, join(folder, "model.json")], { encoding: "utf8" })).toBe("0 1 2 3\n");
});
