// Reads .names and .data text by the rules observed in C5.0 2.07, and throws wherever that would fail.
// It shares no code with rowfeed's own reader, and knows nothing of rowfeed's stand-ins or comments.

const LONGEST = 990;

/** Splits at unescaped delimiters. Gives each piece with the delimiter that ended it. */
function* tokens(line, delimiters) {
  let text = "";
  let pendingSpace = false;
  const take = (delimiter) => {
    if (Buffer.byteLength(text) > LONGEST) throw new Error("a value is too long");
    const token = [text.replace(/ +$/, ""), delimiter];
    text = "";
    pendingSpace = false;
    return token;
  };
  for (let at = 0; at < line.length && line[at] !== "|"; at++) {
    const isFullStop = line[at] === "." && /^[\s|]?$/.test(line[at + 1] ?? "");
    if (delimiters.includes(line[at]) || isFullStop) yield take(line[at]);
    else if (/[ \t\r]/.test(line[at])) pendingSpace = text !== "";
    else {
      text += (pendingSpace ? " " : "") + line[line[at] === "\\" ? ++at : at];
      pendingSpace = false;
    }
  }
  if (text !== "") yield take("");
}

function declaration(line) {
  const [[name, colon], ...rest] = tokens(line, ":,");
  if (colon !== ":" || rest.at(-1)[1] !== "." || rest.slice(0, -1).some(([, end]) => end !== ","))
    throw new Error(`bad: ${line}`);
  if (/^attributes (ex|in)cluded$/.test(name)) throw new Error("a reserved name");
  const values = rest.map(([value]) => value);
  if (values.length === 1) {
    if (!["continuous", "date", "timestamp", "ignore"].includes(values[0])) throw new Error("a list of one value");
    return { name, type: values[0] };
  }
  const ordered = values[0].startsWith("[ordered]");
  if (ordered) values[0] = values[0].slice("[ordered]".length).trimStart();
  if (values.some((value) => ["", "?", "N/A"].includes(value))) throw new Error("a value that C5.0 reserves");
  if (new Set(values).size < values.length) throw new Error("values were merged");
  return { name, type: ordered ? "ordered" : "list", values };
}

function cell(text, { type, values }) {
  if (text === "?" || type === "ignore") return null;
  if (values?.includes(text)) return values.indexOf(text);
  if (type === "continuous" && /^-?\d[\d.e+-]*$/.test(text) && Number.isFinite(Math.fround(text))) return Number(text);
  if (type === "date" && /^\d{4}-\d\d-\d\d$/.test(text)) return text;
  if (type === "timestamp" && /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/.test(text)) return text;
  throw new Error(`bad ${type}: ${text}`);
}

/** A listed value comes as its index in the list, and a missing one as null. */
export function readAsC50(names, data) {
  const [first, ...lines] = names.split("\n").filter((line) => line !== "" && !line.startsWith("|"));
  const [[target]] = tokens(first, ":,");
  const columns = lines.map(declaration);
  if (new Set(columns.map(({ name }) => name)).size < columns.length) throw new Error("names were merged");
  if (!columns.some(({ name, type }) => name === target && type !== "ignore")) throw new Error("no target");
  const rows = data
    .split("\n")
    .slice(0, -1)
    .map((line) => {
      const fields = [...tokens(line, ",")];
      if (fields.length !== columns.length) throw new Error(`${fields.length} fields in: ${line}`);
      return fields.map(([text], at) => cell(text, columns[at]));
    });
  return { target, columns, rows };
}
