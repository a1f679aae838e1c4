import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROWFEED } from "../support/command.js";
import { scratchDir } from "../support/scratch.js";
import { diagonal, fit, generate } from "./support.js";

const show = (...args) => spawnSync(ROWFEED[0], [ROWFEED[1], "show", ...args], { encoding: "utf8" });

async function saved(model) {
  const path = join(scratchDir(), "saved.model");
  await model.save(path);
  return path;
}

test("show prints the whole summary", async () => {
  const model = await fit(diagonal(300), { trials: 2 });
  expect(show(await saved(model))).toMatchObject({ status: 0, stdout: `${model.summary()}\n`, stderr: "" });
});

test("show --html writes a page with every leaf, that loads nothing", async () => {
  const model = await fit(diagonal(300));
  const path = await saved(model);
  expect(show(path, "--html", "-o", `${path}.html`)).toMatchObject({ status: 0, stdout: "" });
  const page = readFileSync(`${path}.html`, "utf8");
  expect(show(path, "--html").stdout).toBe(page);
  expect(page.match(/<div class="leaf">/g)).toHaveLength(model.details.size);
  expect(page.match(/<details/g)).toHaveLength(page.match(/<\/details>/g).length);
  expect(page).not.toMatch(/src=|href="[^#]|url\(|@import/);
});

test("show does not write over its model", async () => {
  const path = await saved(await fit(diagonal(50)));
  expect(show(path, "--html", "-o", path).status).toBe(2);
  expect(show(path).status).toBe(0);
});

test.each([false, true])("users' text stays text in the page (rules: %s)", async (rules) => {
  const evil = (name) => `</title></script><img src=x onerror="${name}">&amp;`;
  const rows = generate(80, (_, i) => ({ [evil("x")]: evil(i % 2), [evil("noise")]: 1, [evil("y")]: evil(i % 2) }));
  const costs = [{ predicted: evil(0), actual: evil(1), cost: 2 }];
  const model = await fit(rows, { rules, winnow: true, trials: 2, sample: 0.8, costs }, { target: evil("y") });
  const page = model.toHtml();
  expect(page).toContain("&#60;img src=x onerror=&#34;noise&#34;&#62;&#38;amp;");
  expect(page).not.toContain("<img");
  expect(page.match(/<\/(script|title)>/g)).toHaveLength(2);
});
