// rowfeed against pandas on the way from a `wide` CSV file to XGBoost, and the default tree against XGBoost.
// usage: node bench/xgboost.mjs [ROWS] [RUNS]    needs python3-xgboost and python3-pandas
//        node bench/xgboost.mjs accuracy         XGBoost's test error, with defaults, on ../shared/data
import { closeSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { decisionTree, fromFile, Table, train, xgboost } from "../dist/index.js";
import { machine, measured, median, printTable } from "./measure.mjs";

const PYTHON = process.env.PYTHON ?? "/usr/bin/python3";
const PREDICTORS = 600;
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Runs in a process of its own, and prints what xgboost_peer.py prints. Neither counts the loading of its modules. */
async function contend(name, file) {
  const now = () => performance.now() / 1000;
  const start = now();
  let read;
  let built;
  const onProgress = ({ phase, fraction }) => {
    if (phase === "train") read ??= now();
    if (phase === "train" && fraction !== undefined) built ??= now();
  };
  const learner = name === "tree" ? decisionTree() : xgboost({ rounds: 1 });
  const { training, schema } = await train(fromFile(file), { target: "label", learner, onProgress });
  const steps = { read: read - start, matrix: built - read, rounds: now() - built };
  console.log(JSON.stringify({ rows: training.rowCount, predictors: schema.columns.length - 1, ...steps }));
}

/** Each contender's medians. They take turns, so that a drift in the machine's speed is shared. */
async function race(contenders, rows, runs) {
  const results = contenders.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, [command, ...args]] of contenders.entries()) {
      const { output, peakBytes } = await measured(command, args);
      const result = JSON.parse(output);
      if (result.rows !== rows || result.predictors !== PREDICTORS) throw new Error(`${args[0]} reported ${output}`);
      results[index].push({ ...result, peakBytes });
    }
  }
  const middle = (all, name) => [name, median(all.map((result) => result[name]))];
  return results.map((all) => Object.fromEntries(Object.keys(all[0]).map((name) => middle(all, name))));
}

async function speed(file, rows, runs) {
  const output = openSync(file, "w");
  await measured(process.execPath, [beside("workloads.mjs"), "wide", `${rows}`], {
    stdio: ["ignore", output, "inherit"],
  });
  closeSync(output);
  const ours = (name) => [process.execPath, beside("xgboost.mjs"), "contend", name, file];
  const python = (rounds) => [PYTHON, beside("xgboost_peer.py"), file, `${rounds}`];
  const [fed, pandas, tree, boosted] = await race([ours("xgboost"), python(1), ours("tree"), python(20)], rows, runs);

  const ready = ({ read, matrix }) => read + matrix;
  const line = (name, result) => [
    name,
    ...[result.read, result.matrix, ready(result)].map((seconds) => seconds.toFixed(1)),
    Math.round(result.peakBytes / 1e6),
  ];
  console.log(`${rows} wide rows, medians of ${runs}, on ${machine()}\n`);
  printTable([
    ["To XGBoost's first round", "read s", "matrix s", "total s", "peak MB"],
    line("rowfeed", fed),
    line("pandas", pandas),
  ]);
  const [speedUp, memory] = [ready(pandas) / ready(fed), fed.peakBytes / pandas.peakBytes];
  console.log(`${speedUp.toFixed(2)} times as fast, in ${memory.toFixed(2)} of the memory\n`);

  const [ourSeconds, theirSeconds] = [ready(tree) + tree.rounds, boosted.matrix + boosted.rounds];
  printTable([
    ["To a model", "total s"],
    ["rowfeed, from the CSV file to a tree", ourSeconds.toFixed(1)],
    ["Python XGBoost, its matrix and 20 rounds", theirSeconds.toFixed(1)],
  ]);
  console.log(`${(ourSeconds / theirSeconds).toFixed(2)} of the time`);
}

async function accuracy() {
  const data = (name) => fromFile(beside(`../../shared/data/${name}`));
  const targets = new Map();
  for (const row of await Table.from(data("c50-scores.csv"))) targets.set(row.get(0), row.get("target"));
  const errors = new Map();
  for (const [set, target] of targets) {
    const model = await train(data(`${set}.train.csv`), { target, learner: xgboost(), onWarning() {} });
    errors.set(set, (await model.evaluate(data(`${set}.test.csv`), { onWarning() {} })).errorRate);
  }
  errors.set("mean", [...errors.values()].reduce((sum, error) => sum + error) / errors.size);
  printTable([["set", "error %"], ...Array.from(errors, ([set, error]) => [set, (100 * error).toFixed(2)])]);
}

const [first = "100000", ...rest] = process.argv.slice(2);
if (first === "contend") await contend(...rest);
else if (first === "accuracy") await accuracy();
else {
  const folder = mkdtempSync(join(tmpdir(), "rowfeed-bench-"));
  await speed(join(folder, "wide.csv"), Number(first), Number(rest[0] ?? 3)).finally(() =>
    rmSync(folder, { recursive: true }),
  );
}
