import type { Command } from "commander";
import { addTypedInput, type InputFlags, openInput, type RoleFlags, roleOptions } from "./input.js";
import { Invocation } from "./invocation.js";
import { checkOutput, inputFiles } from "./paths.js";
import { examples, json } from "./text.js";

interface InspectFlags extends InputFlags, RoleFlags {
  json?: boolean;
  saveSchema?: string;
}

export function addInspect(program: Command): void {
  const command = program
    .command("inspect")
    .summary("show how a table is read")
    .description("Read a whole table. Show what was detected, and each column's type, missing count and values.")
    .option("--json", "print it as JSON, with every level")
    .option("--save-schema <file>", "also save the schema, for --schema")
    .addHelpText(
      "after",
      examples("rowfeed inspect penguins.csv", "rowfeed inspect export.txt.gz --missing NA --column zip=category"),
    )
    .action(Invocation.action(runInspect));
  addTypedInput(command);
}

async function runInspect(invocation: Invocation, files: string[], flags: InspectFlags): Promise<void> {
  if (flags.saveSchema !== undefined) checkOutput(flags.saveSchema, await inputFiles(files));
  const [{ inspect }, { profileText }, source, roles] = await Promise.all([
    import("../read/inspect.js"),
    import("./profile-text.js"),
    openInput(files, flags),
    roleOptions(flags),
  ]);
  const profile = await inspect(source, { ...invocation.options, ...roles });
  const { files: layouts, rowCount, columns, schema } = profile;
  if (flags.saveSchema !== undefined) {
    await (await import("../schema/schema-file.js")).saveSchema(schema, flags.saveSchema);
  }
  await invocation.print(
    flags.json
      ? json({ files: layouts, rowCount, target: schema.target, weight: schema.weight, columns })
      : profileText(profile),
  );
}
