// One contender on one table, in a process of its own. Prints the seconds that each of its first calls took.
import { strict as assert } from "node:assert";
import { parse } from "csv-parse/sync";
import { memoryOf } from "../measure.mjs";
import { rows } from "../workloads.mjs";
import { JOBS } from "./contenders.mjs";

const CALLS = 3;
const CHECK_EVERY = 97;

const { job, contender, table } = JSON.parse(process.argv[2]);

/** Contenders spell times differently. */
const comparable = (cell) =>
  /^\d{4}-\d\d-\d\d[T ]/.test(cell) ? Date.parse(`${cell.replace(/(Z|\+00)$/, "")}Z`) : cell;

/** Counts every row, and compares the values of a spread of them. */
function check(bytes) {
  let start = bytes.indexOf("\n") + 1;
  let index = 0;
  for (const row of rows(table.workload, table.count)) {
    const end = bytes.indexOf("\n", start) + 1;
    assert(end > 0, `row ${index} is absent`);
    if (index++ % CHECK_EVERY === 0) {
      const [cells] = parse(bytes.toString("utf8", start, end - 1));
      assert.deepEqual(
        cells.map((cell, at) => (cell === "" ? null : typeof row[at] === "number" ? Number(cell) : comparable(cell))),
        row.map((cell) => (typeof cell === "boolean" ? String(cell) : comparable(cell))),
      );
    }
    start = end;
  }
  assert.equal(start, bytes.length);
}

const run = await JOBS[job].contenders[contender](table);
const seconds = [];
let result = {};
while (seconds.length < CALLS) {
  result.free?.();
  const start = performance.now();
  result = await run();
  seconds.push((performance.now() - start) / 1000);
}
const peakBytes = memoryOf(process.pid);
check(result.text());
result.free?.();
console.log(JSON.stringify({ seconds, peakBytes }));
