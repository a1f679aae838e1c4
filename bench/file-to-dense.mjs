// npm run bench:files [-- --only REGEXP] [--runs 5] [--keep FOLDER]
// From a file of each format to typed memory: a new process's first call, against the faster of the two Polars.
// --only picks by "format/workload". --keep leaves the files in a folder, and uses those that are there.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, openSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { installPeers, machine, measured, median, printTable } from "./measure.mjs";

const ROW_COUNTS = { wide: 100_000, mixed: 3_000_000, events: 1_500_000 };

/** Each file's suffix, and Polars' time over ours that it is meant to reach. */
const FORMATS = {
  CSV: ["csv", 1.5],
  "JSON Lines": ["jsonl", 2],
  "Parquet, Zstandard": ["zstd.parquet", 1],
  "Parquet, Snappy": ["snappy.parquet", 1],
  "Parquet, one row group": ["whole.parquet", 1],
  Arrow: ["ipc", 1.5],
};

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const text = (fallback) => ({ type: "string", default: fallback });
const { values: flags } = parseArgs({ options: { only: text(""), runs: text("5"), keep: text("") } });

const PYTHON = here("../build-producers/bin/python");
if (!existsSync(PYTHON)) throw new Error("Python's Polars is missing. Run .ci/run producers.");
installPeers();

const CONTENDERS = [
  [process.execPath, here("read-once.mjs"), "rowfeed"],
  [PYTHON, here("polars_peer.py"), "read"],
  [process.execPath, here("read-once.mjs"), "polars"],
];

function fileOf(folder, workload, suffix) {
  const path = join(folder, `${workload}.${suffix}`);
  if (existsSync(path)) return path;
  if (suffix === "csv") {
    const stdio = ["ignore", openSync(path, "w"), "inherit"];
    execFileSync(process.execPath, [here("workloads.mjs"), workload, ROW_COUNTS[workload]], { stdio });
  } else execFileSync(PYTHON, [here("polars_peer.py"), "write", fileOf(folder, workload, "csv"), path]);
  return path;
}

/** The contenders take turns, so that a drift in the machine's speed falls on all alike. */
async function contest(path, rowCount) {
  const runs = CONTENDERS.map(() => []);
  for (let run = 0; run < Number(flags.runs); run++) {
    for (const [index, [command, ...args]] of CONTENDERS.entries()) {
      const { output } = await measured(command, [...args, path]);
      const [seconds, rows, residentBytes] = output.split(" ").map(Number);
      if (rows !== rowCount) throw new Error(`${args.join(" ")} found ${rows} rows in ${path}.`);
      runs[index].push({ seconds, residentBytes });
    }
  }
  return runs;
}

const folder = flags.keep || mkdtempSync(join(tmpdir(), "rowfeed-bench-"));
mkdirSync(folder, { recursive: true });
const table = [["Seconds", "rowfeed", "Python Polars", "nodejs-polars", "Ratio", "Aim", "Peak MB beside output"]];
try {
  for (const [format, [suffix, aim]] of Object.entries(FORMATS)) {
    for (const [workload, rowCount] of Object.entries(ROW_COUNTS)) {
      const name = `${format}/${workload}`;
      if (!new RegExp(flags.only).test(name)) continue;
      const runs = await contest(fileOf(folder, workload, suffix), rowCount);
      const [ours, ...peers] = runs.map((results) => median(results.map(({ seconds }) => seconds)));
      const ratio = Math.min(...peers) / ours;
      const peak = Math.max(...runs[0].map(({ residentBytes }) => residentBytes)) / 1e6;
      table.push([name, ...[ours, ...peers, ratio].map((figure) => figure.toFixed(2)), aim, peak.toFixed(0)]);
    }
  }
} finally {
  if (!flags.keep) rmSync(folder, { recursive: true });
  console.log(machine());
  printTable(table);
}
