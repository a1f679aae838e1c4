// Shards a table, and trains XGBoost on it with a tracker and two workers on this machine's loopback address.
// usage: node train.mjs FILE TARGET FOLDER
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { fromFile, writeShards } from "rowfeed";

const HOST = "127.0.0.1";
const WORKERS = 2;
const python = process.env.PYTHON ?? "python3";
const script = fileURLToPath(new URL("cluster.py", import.meta.url));

const [file, target, folder] = process.argv.slice(2);
if (folder === undefined) {
  console.error("usage: node train.mjs FILE TARGET FOLDER");
  process.exit(2);
}

await mkdir(folder, { recursive: true });
const table = join(folder, "rows.f32");
const { paths, rowCount } = await writeShards(fromFile(file), table, { format: "dense", target, shards: WORKERS });

const processes = [];
function start(role, ...args) {
  const child = spawn(python, [script, role, "--host", HOST, ...args], { stdio: ["ignore", "pipe", "inherit"] });
  processes.push(child);
  const ended = once(child, "exit").then(([status]) => {
    if (status !== 0) throw new Error(`The ${role} failed.`);
  });
  return { lines: createInterface(child.stdout), ended };
}

try {
  const tracker = start("tracker", "--workers", `${WORKERS}`);
  const [port] = await Promise.race([once(tracker.lines, "line"), tracker.ended]);
  const model = join(folder, "model.json");
  const options = ["--port", port, "--schema", `${table}.schema.json`, "--output", model];
  const workers = paths.map((shard) => start("worker", ...options, shard));
  await Promise.all([tracker, ...workers].map(({ ended }) => ended));
  console.log(`${WORKERS} workers trained on ${rowCount} rows, and saved ${model}`);
} finally {
  // If one fails, the others would wait for it for ever.
  for (const child of processes) child.kill();
}
