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
