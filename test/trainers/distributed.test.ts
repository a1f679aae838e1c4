import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { fromRoot } from "../support/command.js";
import { scratchDir, scratchFile } from "../support/scratch.js";
import { PINNED } from "../support/trainers.js";

const PREDICT = `import sys, numpy, xgboost
print(*xgboost.Booster(model_file=sys.argv[1]).inplace_predict(numpy.arange(4.0).reshape(4, 1)).argmax(axis=1))`;

function runExample(python, folder) {
  // Rows are dealt out in turn, so each shard has two of the four categories, and only their classes.
  const lines = Array.from({ length: 400 }, (_, i) => `${"pqrs"[i % 4]},${"abcd"[i % 4]}\n`);
  const file = scratchFile("rows.csv", `kind,label\n${lines.join("")}`);
  return spawnSync(process.execPath, [fromRoot("examples/distributed/train.mjs"), file, "label", folder], {
    encoding: "utf8",
    timeout: 100_000,
    env: { ...process.env, PYTHON: python },
  });
}

for (const { name, python, isLacking } of [PINNED.middleXgboost, PINNED.newestXgboost]) {
  test.skipIf(isLacking())(`two workers of ${name} learn what neither shard shows alone`, () => {
    const folder = scratchDir();
    const { status, stdout, stderr } = runExample(python, folder);
    expect(status, stderr).toBe(0);
    expect(stdout).toContain("2 workers trained on 400 rows");
    expect(execFileSync(python, ["-c", PREDICT, join(folder, "model.json")], { encoding: "utf8" })).toBe("0 1 2 3\n");
  });
}

test.skipIf(PINNED.oldestXgboost.isLacking())("an XGBoost with the older tracker is named", () => {
  expect(runExample(PINNED.oldestXgboost.python, scratchDir())).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("needs XGBoost 2.1 or later, but Python has 1.7.0"),
  });
});
