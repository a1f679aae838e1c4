// One contender on one table, in a process of its own. Prints the seconds that each timed run took.
import { strict as assert } from "node:assert";
import { parse } from "csv-parse/sync";
import { memoryOf } from "../measure.mjs";
import { rows } from "../workloads.mjs";
import { JOBS } from "./contenders.mjs";

const MOST_RUNS = 7;
const LEAST_RUNS = 3;
const ENOUGH_SECONDS = 2;
const CHECK_EVERY = 97;

const { job, contender, table } = JSON.parse(process.argv[2]);

/** Counts every row, and compares the values of a spread of them. */
function checkText(bytes, syntax) {
  let start = syntax === "c50" ? 0 : bytes.indexOf("\n") + 1;
  let index = 0;
  for (const row of rows(table.workload, table.count)) {
    const end = bytes.indexOf("\n", start) + 1;
    assert(end > 0, `row ${index} is absent`);
    if (index++ % CHECK_EVERY === 0) {
      const line = bytes.toString("utf8", start, end - 1);
      const cells =
        syntax === "c50" ? line.split(/(?<!\\),/).map((cell) => cell.replace(/^\?$|\\/g, "")) : parse(line)[0];
      const typed = cells.map((cell, at) => (cell === "" ? null : typeof row[at] === "number" ? Number(cell) : cell));
      assert.deepEqual(
        typed,
        row.map((cell) => (typeof cell === "boolean" ? String(cell) : cell)),
      );
    }
    start = end;
  }
  assert.equal(start, bytes.length);
}

/** Compares the whole of a column of numbers, as float32. */
async function checkColumn(column) {
  const at = table.workload === "mixed" ? 6 : 0;
  const asFloat = (value) => Math.fround(value ?? Number.NaN);
  assert.deepEqual(
    Array.from(await column(at), asFloat),
    Array.from(rows(table.workload, table.count), (row) => asFloat(row[at])),
  );
}

const run = await JOBS[job].contenders[contender](table);
const seconds = [];
let result = await run();
while (
  seconds.length < LEAST_RUNS ||
  (seconds.length < MOST_RUNS && seconds.reduce((a, b) => a + b) < ENOUGH_SECONDS)
) {
  result.free?.();
  result = undefined;
  globalThis.gc();
  await new Promise(setImmediate);
  const start = performance.now();
  result = await run();
  seconds.push((performance.now() - start) / 1000);
}
const peakBytes = memoryOf(process.pid);
await (result.text ? checkText(result.text(), result.syntax) : checkColumn(result.column));
result.free?.();
console.log(JSON.stringify({ seconds, peakBytes }));
