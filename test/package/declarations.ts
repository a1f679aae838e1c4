// The public API as text: the declarations that dist/index.d.ts exports, and all that they refer to.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const DECLARED = /^(?:export )?(?:declare )?(?:abstract )?(?:class|interface|type|function|const|enum) ([\w$]+)/;
const LINKED = /^(?:import|export) (?:type )?\{([^}]*)\} from "(\.[^"]+)\.js"/;
// Private members, and the method by which sources open, whose symbol is not exported.
const UNREACHABLE = /^ *(#private;|private .*|\[OPEN\].*)\n/gm;

/** tsc starts each top-level statement in the first column, and indents or closes with a bracket everything else. */
function statementsOf(file) {
  return readFileSync(file, "utf8")
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, "")
    .replace(UNREACHABLE, "")
    .trim()
    .split(/\n(?=\w)/);
}

/** Where each name that a file imports or re-exports comes from. */
function linksOf(file) {
  const links = new Map();
  for (const statement of statementsOf(file)) {
    const [, names, path] = LINKED.exec(statement) ?? [];
    for (const item of names?.split(",") ?? []) {
      const [name, alias = name] = item
        .trim()
        .replace(/^type /, "")
        .split(" as ");
      links.set(alias, { file: join(dirname(file), `${path}.d.ts`), name });
    }
  }
  return links;
}

function collect(file, name, found) {
  const link = linksOf(file).get(name);
  if (link !== undefined) return collect(link.file, link.name, found);
  const text = statementsOf(file)
    .filter((statement) => DECLARED.exec(statement)?.[1] === name)
    .map((statement) => statement.replace(/^(export )?(declare )?/, ""))
    .join("\n");
  if (text === "" || found.has(text)) return;
  found.set(text, name);
  for (const word of new Set(text.match(/[\w$]+/g))) collect(file, word, found);
}

/** Sorted by name and free of comments and paths, so that only a change to the API changes it. */
export function describeApi(indexFile) {
  const exported = [...linksOf(indexFile).keys()].filter(Boolean).sort();
  const found = new Map();
  for (const name of exported) collect(indexFile, name, found);
  const undeclared = exported.filter((name) => ![...found.values()].includes(name));
  if (undeclared.length > 0) throw new Error(`These exports have no declaration: ${undeclared.join(", ")}`);
  const hidden = [...found.values()].filter((name) => !exported.includes(name));
  if (hidden.length > 0) throw new Error(`A public signature names these, so export them: ${hidden.join(", ")}`);
  const sorted = [...found].sort(([, one], [, other]) => one.localeCompare(other, "en"));
  return `${sorted.map(([text]) => text.replace(/^(?=\w)/gm, "export ")).join("\n\n")}\n`;
}
