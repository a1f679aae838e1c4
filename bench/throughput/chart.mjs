const LABEL_WIDTH = 170;
const PANEL_WIDTH = 220;
const LONGEST_BAR = 160;
const LINE = 20;

/** The results as an SVG: a panel of bars for each job and workload, each on its own scale. */
export function chart(results, titleOf, workloads) {
  const shapes = [];
  const text = (x, y, words, style = "") => shapes.push(`<text x="${x}" y="${y}" ${style}>${words}</text>`);
  const left = (panel) => LABEL_WIDTH + panel * PANEL_WIDTH;
  let y = 24;
  text(12, y, "Million cells a second. Longer is faster; each panel has its own scale.", 'fill="#555"');
  for (const [job, contenders] of Object.entries(results)) {
    y += 1.8 * LINE;
    text(12, y, titleOf(job), 'font-weight="bold"');
    y += LINE;
    for (const [panel, workload] of workloads.entries()) text(left(panel), y, workload, 'fill="#555"');
    const rate = (figures, workload) => 1000 / figures[workload].nanoseconds;
    for (const [name, figures] of Object.entries(contenders)) {
      y += LINE;
      text(LABEL_WIDTH - 8, y, name, 'text-anchor="end"');
      for (const [panel, workload] of workloads.entries()) {
        const best = Math.max(...Object.values(contenders).map((other) => rate(other, workload)));
        const own = rate(figures, workload);
        const width = Math.max(1, Math.round((LONGEST_BAR * own) / best));
        const colour = name.startsWith("rowfeed") ? "#1668c7" : "#a5adb7";
        shapes.push(`<rect x="${left(panel)}" y="${y - 12}" width="${width}" height="14" fill="${colour}"/>`);
        text(left(panel) + width + 5, y, own.toFixed(own < 10 ? 1 : 0));
      }
    }
  }
  const size = `width="${left(workloads.length)}" height="${y + LINE}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="13">
<title>Throughput of rowfeed and its peers</title>
<rect ${size} fill="#fff"/>
${shapes.join("\n")}
</svg>
`;
}
