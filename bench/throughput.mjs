// npm run bench [-- --only REGEXP] [--save]
// Times each contender in its own process, checks its output, and prints times, ratios and peak memory.
// --only picks by "job/contender/workload". --save rewrites docs/throughput.json and its chart.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, openSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { installPeers, machine, measured, printTable } from "./measure.mjs";
import { chart } from "./throughput/chart.mjs";
import { JOBS, SHORT_RUNS } from "./throughput/contenders.mjs";
import { headers } from "./workloads.mjs";

const ROW_COUNTS = { wide: 20_000, doubles: 100_000, mixed: 500_000, events: 500_000 };
const WORKLOADS = Object.keys(ROW_COUNTS);

/** How many times as fast as the best of `peers` each is meant to be, on each workload. */
const TARGETS = [
  { job: "rows", ours: "rowfeed csv", peers: ["batched join"], least: [12, 10, 4, 5] },
  { job: "rows", ours: "rowfeed csv, objects", peers: ["rowfeed csv"], least: [0.5, undefined, 0.5] },
  { job: "rows", ours: "rowfeed csv, async", peers: ["rowfeed csv"], least: [undefined, undefined, 0.5] },
  { job: "columns", ours: "rowfeed", peers: ["Polars to memory", "Polars to tmpfs"], least: [2, 1.1, 1.2] },
];

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const { values: flags } = parseArgs({ options: { only: { type: "string", default: "" }, save: { type: "boolean" } } });

installPeers();

async function measureAll(folder) {
  const results = {};
  for (const [workload, count] of Object.entries(ROW_COUNTS)) {
    const table = { workload, count, file: join(folder, `${workload}.csv`) };
    for (const [job, { contenders }] of Object.entries(JOBS)) {
      for (const contender of Object.keys(contenders)) {
        if (!new RegExp(flags.only).test(`${job}/${contender}/${workload}`)) continue;
        if (job !== "rows" && !existsSync(table.file)) {
          execFileSync(process.execPath, [here("workloads.mjs"), workload, count], {
            stdio: ["ignore", openSync(table.file, "w")],
          });
        }
        const rowCount = count * (SHORT_RUNS.contenders.includes(contender) ? SHORT_RUNS.share : 1);
        const cells = rowCount * headers(workload).length;
        const task = JSON.stringify({ job, contender, table: { ...table, count: rowCount } });
        const { output } = await measured(process.execPath, [here("throughput/contest.mjs"), task]);
        const { seconds, peakBytes } = JSON.parse(output);
        const figures = {
          nanoseconds: Number(((1e9 * seconds.reduce((sum, one) => sum + one)) / seconds.length / cells).toFixed(2)),
          megabytes: Math.round(peakBytes / 1e6),
        };
        console.error(`${job}/${contender}/${workload}: ${figures.nanoseconds} ns`);
        results[job] ??= {};
        results[job][contender] = { ...results[job][contender], [workload]: figures };
      }
    }
    rmSync(table.file, { force: true });
  }
  return results;
}

function report(results) {
  console.log(
    `${machine()}\nNanoseconds a cell, over the first three calls (peak MB of the process, its input included)`,
  );
  for (const [job, contenders] of Object.entries(results)) {
    console.log();
    const cell = (figures) => figures && `${figures.nanoseconds.toFixed(1)} (${figures.megabytes})`;
    const lines = Object.entries(contenders).map(([name, figures]) => [
      name,
      ...WORKLOADS.map((workload) => cell(figures[workload])),
    ]);
    printTable([[JOBS[job].title, ...WORKLOADS], ...lines]);
  }
  console.log();
  const ratios = TARGETS.map(({ job, ours, peers, least }) => {
    const cells = WORKLOADS.map((workload, at) => {
      const time = (name) => results[job]?.[name]?.[workload]?.nanoseconds;
      const ratio = Math.min(...peers.map(time)) / time(ours);
      if (Number.isNaN(ratio)) return "";
      return `${ratio.toFixed(2)}x${least[at] ? ` (${least[at]}x${ratio < least[at] ? ", missed" : ""})` : ""}`;
    });
    return [`${job}: ${ours} against ${peers.join(" or ")}`, ...cells];
  });
  printTable([["Times as fast (target)", ...WORKLOADS], ...ratios]);
}

const folder = mkdtempSync(join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "rowfeed-bench-"));
try {
  const results = await measureAll(folder);
  report(results);
  if (flags.save) {
    writeFileSync(
      here("../docs/throughput.json"),
      `${JSON.stringify({ machine: machine(), rows: ROW_COUNTS, results }, null, 1)}\n`,
    );
    writeFileSync(
      here("../docs/throughput.svg"),
      chart(results, (job) => JOBS[job].title, WORKLOADS),
    );
  }
} finally {
  rmSync(folder, { recursive: true });
}
