import type { Command } from "commander";
import { RowfeedError } from "../base/errors.js";
import type { ModelDetails } from "../learners/registry.js";
import { Invocation } from "./invocation.js";
import { libraryFlag, type ModelFlags, openModel } from "./learners.js";
import { checkOutput } from "./paths.js";
import { examples } from "./text.js";

interface ExportFlags extends ModelFlags {
  output: string;
}

export function addExport(program: Command): void {
  program
    .command("export")
    .summary("write a model in its trainer's own format")
    .description("Write an XGBoost, LightGBM or LIBLINEAR model as a file that its trainer loads.")
    .argument("<model>", "a file saved by rowfeed train")
    .requiredOption("-o, --output <file>", "where to write; for XGBoost, a name that ends in .json or .ubj")
    .addOption(libraryFlag())
    .addHelpText("after", examples("rowfeed export penguins.model -o penguins.json"))
    .action(Invocation.action(runExport));
}

async function runExport(_: Invocation, path: string, flags: ExportFlags): Promise<void> {
  checkOutput(flags.output, [path]);
  const model = await openModel(path, flags);
  const details = model.details as ModelDetails;
  if ("export" in details) return details.export(flags.output);
  const problem = `Only XGBoost, LightGBM and LIBLINEAR models can be exported, and this one's learner is ${model.learner}.`;
  throw new RowfeedError("INVALID_OPTION", problem, { file: path });
}
