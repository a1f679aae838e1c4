// Time and peak memory of `rowfeed convert` on a file of each kind, and how they grow with rows, columns and categories.
// Usage: node bench/inputs.mjs [SIZE such as 2GB or 50MB] [a part of the names to run, or "linear"]
import { createReadStream, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { KINDS, writeKind } from "./input-files.mjs";
import { machine, measured } from "./measure.mjs";

const MOST_MEMORY_MB = 500;
/** Ten times the input may take this many times as long, which leaves room for caches and noise. */
const MOST_GROWTH = 15;

const [sizeText = "2GB", only = ""] = process.argv.slice(2);
const [, amount, unit] = /^([\d.]+) ?([MG])B?$/i.exec(sizeText) ?? [];
if (amount === undefined) throw new Error(`The size must be like 2GB or 50MB, but is ${sizeText}.`);
const size = Number(amount) * (unit.toUpperCase() === "G" ? 1e9 : 1e6);

const CLI = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

async function countLines(path) {
  let count = 0;
  for await (const block of createReadStream(path, { highWaterMark: 1 << 22 })) {
    for (let at = block.indexOf(10); at >= 0; at = block.indexOf(10, at + 1)) count++;
  }
  return count;
}

/** Has `write` make a file and give its row count, converts that to CSV, and checks that every row came through. */
async function measure(name, write, flags = []) {
  const folder = mkdtempSync(join(tmpdir(), "rowfeed-bench-"));
  try {
    const [input, output] = [join(folder, name), join(folder, "out.csv")];
    const rowCount = await write(input);
    const command = [CLI, "convert", input, "--to", "csv", "-o", output, "--quiet", ...flags];
    const { seconds, peakBytes } = await measured(process.execPath, command);
    if ((await countLines(output)) !== rowCount + 1) throw new Error(`${name} did not give ${rowCount} rows.`);
    return { rowCount, seconds, megabytes: statSync(input).size / 1e6, peak: peakBytes / 1e6 };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function show(label, { rowCount, seconds, megabytes, peak }, verdict = "") {
  const figures = [
    `${megabytes.toFixed(0)} MB`,
    `${rowCount} rows`,
    `${seconds.toFixed(2)} s`,
    `${(megabytes / seconds).toFixed(0)} MB/s`,
    `peak ${peak.toFixed(0)} MB`,
  ];
  console.log(`${label.padEnd(22)}${figures.map((figure) => figure.padStart(15)).join("")}  ${verdict}`.trimEnd());
}

function judge(isMet, miss) {
  if (!isMet) process.exitCode = 1;
  return isMet ? "" : miss;
}

console.log(machine());
for (const name of Object.keys(KINDS).filter((kind) => kind.includes(only))) {
  const result = await measure(name, (path) => writeKind(name, path, size));
  show(name, result, judge(result.peak < MOST_MEMORY_MB, `over ${MOST_MEMORY_MB} MB`));
}

const joined = (count, itemAt, mark) => Array.from({ length: count }, (_, index) => itemAt(index)).join(mark);

/** A writer of `rowCount` rows of `width` cells. */
const grid = (rowCount, width, cellAt) => (path) => {
  const row = (index) => joined(width, (column) => cellAt(index, column), ",");
  writeFileSync(path, `${joined(width, (column) => `c${column}`, ",")}\n${joined(rowCount, row, "\n")}\n`);
  return rowCount;
};
const number = (row, column) => ((row * 31 + column * 17) % 1000) / 10;

const GROWTH = [
  ["rows", 500_000, (count) => grid(count, 10, number)],
  ["columns", 10_000, (count) => grid(200, count, number)],
  ["categories", 100_000, (count) => grid(5 * count, 1, (row) => `k${row % count}`), ["--column", "c0=category"]],
];

for (const [what, usual, writer, flags] of "linear".includes(only) ? GROWTH : []) {
  const small = await measure("table.csv", writer(usual), flags);
  const large = await measure("table.csv", writer(10 * usual), flags);
  const [time, memory] = [large.seconds / small.seconds, large.peak / small.peak];
  const verdict = judge(Math.max(time, memory) <= MOST_GROWTH, ", not linear");
  show(`${usual} ${what}`, small);
  show(`${10 * usual} ${what}`, large, `${time.toFixed(1)}x the time, ${memory.toFixed(1)}x the memory${verdict}`);
}
