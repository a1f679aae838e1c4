import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fromFile, train } from "../../src/index.js";
import { scratchDir } from "../support/scratch.js";

export const text = (contents, options?) => fromFile(Buffer.from(contents), options);

/** What `call` gives when it is handed options that collect warnings, and their messages. */
export async function warned(call) {
  const warnings = [];
  const result = await call({ onWarning: (warning) => warnings.push(warning) });
  return { result, warnings, messages: warnings.map(({ message }) => message) };
}

export const trained = (source, options?) =>
  warned((collect) => train(source, { target: "y", ...collect, ...options }));

export function folderOf(files) {
  const folder = scratchDir();
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

export const NESTED_ROWS = [
  { a: null, v: null, tags: [], y: 0 },
  { a: { b: 1, c: { d: "x" } }, v: [0.5, null], tags: ["p"], y: 1 },
  { a: { b: 2, c: null }, v: [2, 3], tags: ["p", "q"], y: 2 },
];
export const FLATTENED = 'a.b,a.c.d,v.0,v.1,tags,y\n,,,,[],0\n1,x,0.5,,"[""p""]",1\n2,,2,3,"[""p"",""q""]",2\n';
