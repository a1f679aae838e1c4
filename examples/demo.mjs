// `npm run demo`: trains on a small real table, then on a generated one that no JavaScript string could hold.
import { constants } from "node:buffer";
import { fromFile, serialize, train } from "rowfeed";
import { headers, rows } from "../bench/workloads.mjs";

const TRAINING_ROWS = 180_000;
const TEST_ROWS = 20_000;

const grouped = (count) => count.toLocaleString("en-US");
const heading = (text) => console.log(`\n${text}\n${"=".repeat(text.length)}\n`);

/** Runs one step, with its progress on a terminal, and says how long it took. */
async function step(title, work) {
  const show = (text) => process.stdout.isTTY && process.stdout.write(`\r\x1b[K${text}`);
  const start = performance.now();
  const result = await work(({ phase, rows, fraction = 0 }) =>
    show(`${title}: ${phase === "read" ? `${grouped(rows)} rows` : `${Math.floor(100 * fraction)}%`}`),
  );
  show("");
  console.log(`${title}: done in ${((performance.now() - start) / 1000).toFixed(1)} s`);
  return result;
}

async function penguins() {
  heading("1. A real table: which species is this penguin?");
  const model = await train(fromFile(new URL("penguins.csv", import.meta.url)), { target: "species" });
  console.log(model.summary());

  const bird = {
    island: "Dream",
    bill_length_mm: 50,
    bill_depth_mm: 19,
    flipper_length_mm: 196,
    body_mass_g: 3800,
    sex: null,
  };
  const [species] = await model.predict([bird]);
  console.log(`\nA new bird from Dream island, with a 50 mm bill and 196 mm flippers, is classed as ${species}.`);
}

async function pastTheCap() {
  heading(`2. A generated table: ${grouped(TRAINING_ROWS)} rows of 600 predictors`);
  const table = { headers: headers("wide"), target: "label" };
  const dataset = await step("Generating it into one native buffer, as C5.0 text", (onProgress) =>
    serialize(rows("wide", TRAINING_ROWS), { ...table, format: "c50", onProgress }),
  );
  console.log(`  The buffer holds ${grouped(dataset.buffer.byteLength)} bytes.`);
  console.log(`  A JavaScript string stops at ${grouped(constants.MAX_STRING_LENGTH)}.`);

  const model = await step("Training a tree on the buffer", (onProgress) => train(dataset, { onProgress }));
  dataset.dispose();
  const { errorRate } = await step(`Testing it on ${grouped(TEST_ROWS)} new rows`, (onProgress) =>
    model.evaluate(rows("wide", TEST_ROWS, 2), { headers: table.headers, onProgress }),
  );
  const right = (100 * (1 - errorRate)).toFixed(1);
  console.log(
    `  The tree has ${grouped(model.details.size)} leaves, and picks the right one of 3 classes for ${right}%.`,
  );
}

await penguins();
await pastTheCap();
heading("Now try your own table");
console.log("  npx rowfeed inspect FILE\n  npx rowfeed train FILE --target COLUMN\n");
