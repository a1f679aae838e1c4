import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { fromRoot } from "../support/command.js";
import { scratchDir } from "../support/scratch.js";

function check(path, text) {
  const root = scratchDir();
  const files = { "src/index.ts": 'export { train } from "./learners/train.js";', "native/base/a.h": "", [path]: text };
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), contents);
  }
  return spawnSync(process.execPath, [fromRoot("scripts/check-layers.mjs"), root], { encoding: "utf8" });
}

test.each([
  ["src/schema/a.ts", 'import type { B } from "../read/b.js";', "schema comes before read"],
  ["src/schema/a.ts", 'const b = await import("../read/b.js");', "schema comes before read"],
  ["src/base/a.ts", 'import "../cli/b.js";', "base comes before cli"],
  ["src/other/a.ts", 'import { b } from "../base/b.js";', "not a layer"],
  ["src/learners/a/a.ts", 'import { b } from "../b/b.js";', "learners stand alone"],
  ["src/cli/a.ts", 'import { train, secret } from "../learners/train.js";', "secret is out of"],
  ["native/text/a.cc", '#include "host/host.h"', "text comes before host"],
  ["native/text/a.cc", '#include "../host/host.h"', "text comes before host"],
])("the lint refuses %s with %s", (path, text, message) => {
  expect(check(path, text)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});

test.each([
  ["src/read/a.ts", 'import { b } from "../schema/b.js";'],
  ["src/cli/a.ts", 'const { train } = await import("../learners/train.js");'],
  ["native/host/a.cc", '#include "text/writer.h"'],
])("the lint allows %s with %s", (path, text) => {
  expect(check(path, text)).toMatchObject({ status: 0, stderr: "" });
});
