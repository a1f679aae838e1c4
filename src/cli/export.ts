import type { Command } from "commander";
import { RowfeedError } from "../base/errors.js";
import type { XgboostDetails } from "../learners/xgboost/details.js";
import { Invocation } from "./invocation.js";
import { type ModelFlags, openModel } from "./learners.js";
import { checkOutput } from "./paths.js";
import { examples } from "./text.js";

interface ExportFlags extends ModelFlags {
  output: string;
}

export function addExport(program: Command): void {
  program
    .command("export")
    .summary("write an XGBoost model in XGBoost's own format")
    .description("Write a model trained with --learner xgboost as a file that XGBoost itself loads.")
    .argument("<model>", "a file saved by rowfeed train")
    .requiredOption("-o, --output <file>", "where to write: a name that ends in .json or .ubj")
    .option("--library <file>", "libxgboost, if not the system's")
    .addHelpText("after", examples("rowfeed export penguins.model -o penguins.json"))
    .action(Invocation.action(runExport));
}

async function runExport(_: Invocation, path: string, flags: ExportFlags): Promise<void> {
  checkOutput(flags.output, [path]);
  const model = await openModel(path, flags);
  if (model.learner !== "xgboost") {
    const problem = `Only XGBoost models can be exported, and this one's learner is ${model.learner}.`;
    throw new RowfeedError("INVALID_OPTION", problem, { file: path });
  }
  await (model.details as XgboostDetails).export(flags.output);
}
