// What the command does, a program can do too.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { fromFile, inspect, loadModel, train, writeDataset } from "../../src/index.js";
import { project } from "../support/command.js";
import { quiet } from "../support/tables.js";

test("inspect reports what the command does", async () => {
  const { path, json } = project();
  const { files, rowCount, columns } = await inspect(fromFile(path("penguins.csv")), quiet);
  expect(await json(["inspect", path("penguins.csv")])).toEqual({ files, rowCount, columns });
  expect([rowCount, files[0].separator]).toEqual([344, ","]);
  await expect(inspect([], { format: "csv" })).rejects.toThrow('inspect has no option "format"');
});

test("a model loads from its bytes, and has the page that show writes", async () => {
  const { path, output } = project();
  await (await train(fromFile(path("penguins.csv")), { target: "species", ...quiet })).save(path("m"));
  const bytes = new Uint8Array(readFileSync(path("m")));
  const page = await output("show m --html");
  for (const file of [bytes, bytes.buffer]) expect((await loadModel(file)).toHtml()).toBe(page);
  await expect(loadModel(bytes.subarray(0, 99))).rejects.toMatchObject({ code: "INVALID_MODEL" });
});

test("writeDataset writes what convert does", async () => {
  const { path, output, read } = project();
  await output("convert penguins.csv --to libsvm -t species -o a");
  await writeDataset(fromFile(path("penguins.csv")), path("b"), { format: "libsvm", target: "species", ...quiet });
  expect([read("b"), read("b.map.json")]).toEqual([read("a"), read("a.map.json")]);
});
