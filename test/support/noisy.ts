/** Rows whose `label` follows x + y, with noise. */
export function* noisyRows(count = Number.POSITIVE_INFINITY) {
  for (let index = 0; index < count; index++) {
    const [x, y] = [(index * 7919) % 1009, (index * 104_729) % 997];
    yield { x, y, label: x + y + (((index * index) % 601) - 300) > 1000 ? "high" : "low" };
  }
}

/** The same rows as CSV text, with an `id` that training warns of. */
export function noisyCsv(count) {
  const lines = Array.from(noisyRows(count), ({ x, y, label }, index) => `row-${index},${x},${y},${label}\n`);
  return `id,x,y,label\n${lines.join("")}`;
}
