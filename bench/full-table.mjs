// npm run bench:full [-- serialize | train | file]
// The largest jobs, each in its own process with Node's default heap. They need 12 GiB of memory and some minutes.
import { strict as assert } from "node:assert";
import { execFileSync } from "node:child_process";
import { mkdtempSync, openSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { serialize, train } from "../dist/index.js";
import { machine, measured } from "./measure.mjs";
import { headers, rows } from "./workloads.mjs";

const FULL = 3_000_000;
const SMALL = 100_000;
const FILE_ROWS = 1_000_000;
const TEST_ROWS = 20_000;

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const names = { headers: headers("wide") };
const since = (start) => (performance.now() - start) / 1000;

/** What runs in a process of its own. Times include making the rows. */
const STEPS = {
  async c50(count) {
    const start = performance.now();
    const { buffer, rowCount } = await serialize(rows("wide", count), { format: "c50", ...names, target: "label" });
    assert.equal(rowCount, count);
    assert.match(buffer.read(buffer.byteLength - 8).toString(), /,(low|mid|high)\n$/);
    return { seconds: since(start), bytes: buffer.byteLength };
  },
  async tree(count) {
    let start = performance.now();
    let readSeconds = 0;
    const onProgress = ({ phase }) => {
      if (phase === "read") readSeconds = since(start);
    };
    const model = await train(rows("wide", count), { ...names, target: "label", onProgress });
    const seconds = since(start);
    start = performance.now();
    assert.equal((await model.predict(rows("wide", count), names)).length, count);
    const predictSeconds = since(start);
    const { errorRate } = await model.evaluate(rows("wide", TEST_ROWS, 2), names);
    return { seconds, readSeconds, predictSeconds, errorRate };
  },
};

async function step(name, count) {
  const { output, peakBytes } = await measured(process.execPath, [here("full-table.mjs"), "--step", name, count]);
  return { ...JSON.parse(output), peakBytes };
}

const gibibytes = (bytes) => `${(bytes / 2 ** 30).toFixed(2)} GiB`;

const BENCHMARKS = {
  async serialize() {
    const { seconds, bytes, peakBytes } = await step("c50", FULL);
    const over = `${Math.round((peakBytes - bytes) / 1e6)} MB over the buffer (target: 500)`;
    console.log(
      `${FULL} rows to one c50 buffer of ${(bytes / 1e9).toFixed(2)} GB: ${seconds.toFixed(1)} s, peak ${over}`,
    );
  },
  async train() {
    const times = [];
    for (const count of [SMALL, FULL]) {
      const { seconds, readSeconds, predictSeconds, errorRate, peakBytes } = await step("tree", count);
      times.push(seconds);
      const training = `${seconds.toFixed(1)} s (${readSeconds.toFixed(1)} s reading), peak ${gibibytes(peakBytes)}`;
      console.log(
        `${count} rows to a tree: ${training}, test error ${(100 * errorRate).toFixed(2)}%; all predicted in ${predictSeconds.toFixed(1)} s`,
      );
    }
    console.log(`The full table takes ${(times[1] / times[0]).toFixed(1)} times as long (target: 45, in 11 GiB)`);
  },
  async file() {
    const folder = mkdtempSync(join(tmpdir(), "rowfeed-bench-"));
    const file = join(folder, "wide.csv");
    try {
      execFileSync(process.execPath, [here("workloads.mjs"), "wide", FILE_ROWS], {
        stdio: ["ignore", openSync(file, "w")],
      });
      const { seconds, peakBytes } = await measured(process.execPath, [
        here("../dist/cli/rowfeed.cjs"),
        "train",
        file,
        "--target",
        "label",
      ]);
      const size = `${FILE_ROWS} rows, ${(statSync(file).size / 1e9).toFixed(2)} GB`;
      console.log(`rowfeed train on a CSV file of ${size}: ${seconds.toFixed(1)} s, peak ${gibibytes(peakBytes)}`);
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
};

const [first, name, count] = process.argv.slice(2);
if (first === "--step") {
  console.log(JSON.stringify(await STEPS[name](Number(count))));
} else {
  console.log(machine());
  for (const benchmark of first ? [first] : Object.keys(BENCHMARKS)) await BENCHMARKS[benchmark]();
}
