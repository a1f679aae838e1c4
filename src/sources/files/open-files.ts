import type { Run } from "../../runtime/run.js";
import type { ScratchFile } from "../../runtime/scratch-file.js";
import type { OpenSource, SourceDefaults } from "../segment.js";
import { findInput, type Input, type InputSpec, withBackup } from "./bytes/input.js";
import { type C50File, findC50 } from "./c50/find.js";
import type { FileLayout } from "./layout.js";
import { OpenFile } from "./open-file.js";
import type { FileOptions } from "./options.js";
import { readFile } from "./read-file.js";

/** Finds every input now, so that a mistyped last path fails at once, and opens each only for its turn. */
export async function openFiles(
  specs: readonly InputSpec[],
  options: FileOptions,
  run: Run,
  backup?: ScratchFile,
): Promise<OpenSource> {
  const files: { input: Input; c50?: C50File }[] = [];
  for (const spec of specs) {
    const c50 = await findC50(spec, options, run);
    const input = await findInput(c50?.data ?? spec, run);
    files.push({ input: backup && input.size === undefined ? withBackup(input, backup, run) : input, c50 });
  }
  const layouts: FileLayout[] = [];
  const areSized = files.every(({ input }) => input.size !== undefined);
  const totalBytes = areSized ? files.reduce((sum, { input }) => sum + (input.size ?? 0), 0) : undefined;
  let position = (): number => 0;
  return {
    defaults: defaultsOf(options, files.find(({ c50 }) => c50)?.c50?.defaults),
    replayable: areSized || backup !== undefined,
    usesBackup: !areSized && backup !== undefined,
    layouts,
    async *segments(request) {
      let finished = 0;
      for (const [index, { input, c50 }] of files.entries()) {
        const file = await OpenFile.open(input, options, run);
        file.request = request;
        const before = finished;
        position = () => before + file.position;
        layouts[index] = file.layout;
        try {
          if (c50) yield await c50.read(file);
          else yield* readFile(file);
        } finally {
          await file.close();
        }
        finished += input.size ?? file.position;
      }
      position = () => finished;
    },
    extent: () => ({ bytes: position(), totalBytes }),
    close: () => Promise.all(files.map(({ input }) => input.close?.())),
  };
}

function defaultsOf(options: FileOptions, declared: SourceDefaults = {}): SourceDefaults {
  const { decimal = declared.decimal, dateOrder, missing, columns = {} } = options;
  return {
    ...declared,
    decimal,
    dateOrder,
    missing,
    columns: new Map([...(declared.columns ?? []), ...Object.entries(columns)]),
  };
}
