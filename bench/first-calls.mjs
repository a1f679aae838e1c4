// Rows in JavaScript to a csv buffer, as a user meets it: the first three calls of a new process, with no collection.
// Usage: node bench/first-calls.mjs [RUNS]
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { serialize } from "../dist/index.js";
import { machine, median, printTable } from "./measure.mjs";
import { headers, rows } from "./workloads.mjs";

const ROW_COUNTS = { wide: 20_000, events: 500_000 };
const ROWS_A_JOIN = 1000;

const SHAPES = {
  arrays: (row) => row,
  objects: (row, names) => Object.fromEntries(names.map((name, at) => [name, row[at]])),
  // Past 128 keys, JSON.parse gives V8's slow kind of object.
  "parsed objects": (row, names) => JSON.parse(JSON.stringify(SHAPES.objects(row, names))),
};

const spelled = (cell) => {
  if (cell instanceof Date) return cell.toISOString();
  return typeof cell === "string" && /[",]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
};

function join(table, workload) {
  const line = workload === "wide" ? (row) => row.join(",") : (row) => row.map(spelled).join(",");
  const parts = [];
  for (let from = 0; from < table.length; from += ROWS_A_JOIN)
    parts.push(
      Buffer.from(
        `${table
          .slice(from, from + ROWS_A_JOIN)
          .map(line)
          .join("\n")}\n`,
      ),
    );
  return Buffer.concat(parts);
}

async function time(workload, contender) {
  const names = headers(workload);
  const table = Array.from(rows(workload, ROW_COUNTS[workload]), (row) => {
    if (workload === "events") row[1] = new Date(row[1]);
    return (SHAPES[contender] ?? SHAPES.arrays)(row, names);
  });
  const options = { format: "csv", headers: contender === "arrays" ? names : undefined, onWarning() {} };
  const start = performance.now();
  for (let call = 0; call < 3; call++) {
    if (contender === "join") join(table, workload);
    else (await serialize(table, options)).dispose();
  }
  return (performance.now() - start) / 3;
}

const [first = "3", ...rest] = process.argv.slice(2);
if (first === "--time") {
  console.log(await time(...rest));
} else {
  const table = [["Rows", "ms a call", "Against join"]];
  for (const [workload, contenders] of [
    ["wide", ["join", ...Object.keys(SHAPES)]],
    ["events", ["join", "arrays"]],
  ]) {
    const run = (contender) =>
      Number(execFileSync(process.execPath, [fileURLToPath(import.meta.url), "--time", workload, contender]));
    const runs = Array.from({ length: Number(first) }, () => contenders.map(run));
    const times = contenders.map((_, at) => median(runs.map((one) => one[at])));
    table.push(
      ...contenders.map((name, at) => [
        `${workload}, ${name}`,
        times[at].toFixed(0),
        (times[0] / times[at]).toFixed(1),
      ]),
    );
  }
  console.log(machine());
  printTable(table);
}
