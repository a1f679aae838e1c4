import { expect, onTestFinished, test } from "vitest";
import { concat, fromColumns, serialize, train } from "../../src/index.js";

const OFFSETS = [2 ** 31, 2 ** 32];

test.each([
  ["in memory", undefined],
  ["moved to disk past 2 GiB", 2 ** 31 + 2 ** 24],
])("bytes across 2^31 and 2^32, %s", async (_, memoryBudget) => {
  // Each chunk is filled with its own number, and its size divides no power of two.
  const size = 4 * 250_007;
  const count = Math.ceil(2 ** 32 / size) + 2;
  function* numbered() {
    const chunk = new Uint32Array(size / 4);
    for (let index = 0; index < count; index++) yield chunk.fill(index);
  }
  const buffer = await concat(numbered(), { memoryBudget });
  onTestFinished(() => buffer.dispose());
  expect(buffer.byteLength).toBe(count * size);
  // Node 26 aborts if it is told of 32 GiB, so it is never told the whole size.
  expect(process.memoryUsage().external).toBeLessThan(2 ** 31);
  for (const from of [...OFFSETS.map((offset) => offset - size), buffer.byteLength - 2 * size]) {
    const words = new Uint32Array(buffer.read(from, 2 * size).buffer);
    expect(words.every((word, at) => word === Math.floor((from + 4 * at) / size))).toBe(true);
  }
});

test("the learner sees rows stored beyond 4 GiB", async () => {
  const width = 512;
  const firstBeyond = 2 ** 32 / (4 * width);
  const count = firstBeyond + 1000;
  // Only rows beyond 4 GiB have a signal above 0, and so the class "far".
  const signal = new Float64Array(count).fill(1, firstBeyond);
  const filler = new Float64Array(count);
  const columns = Object.fromEntries(Array.from({ length: width - 2 }, (_, at) => [`x${at}`, filler]));
  const label = Array.from(signal, (value) => (value ? "far" : "near"));
  const dataset = await serialize(fromColumns({ ...columns, signal, label }), { format: "dense", target: "label" });
  onTestFinished(() => dataset.dispose());
  expect(dataset.buffer.byteLength).toBe(4 * width * count);

  const model = await train(dataset, { target: "label" });
  const zeros = Object.fromEntries(Object.keys(columns).map((name) => [name, 0]));
  expect(await model.predict([0, 1].map((value) => ({ ...zeros, signal: value })))).toEqual(["near", "far"]);
});

test("a text Dataset reads back beyond 4 GiB", async () => {
  const note = "n".repeat(2 ** 16);
  const count = 2 ** 16 + 100;
  function* rows() {
    for (let index = 0; index < count; index++) yield { note, index, label: index < 2 ** 16 ? "near" : "far" };
  }
  const dataset = await serialize(rows(), { format: "csv", target: "label", columns: { note: "text" } });
  onTestFinished(() => dataset.dispose());
  expect(dataset.buffer.byteLength).toBeGreaterThan(2 ** 32);
  const model = await train(dataset, { target: "label", onWarning() {} });
  expect(await model.predict([{ index: 2 ** 16 - 1 }, { index: 2 ** 16 }])).toEqual(["near", "far"]);
});
