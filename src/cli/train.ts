import { existsSync } from "node:fs";
import type { Command } from "commander";
import type { TreeDetails } from "../learners/tree/details.js";
import type { Evaluation } from "../model/evaluation.js";
import type { Task } from "../model/learner.js";
import type { Model } from "../model/model.js";
import type { BufferOptions } from "../runtime/buffer-builder.js";
import { bytes, repeated, tempDirFlag } from "./flags.js";
import { addTypedInput, type InputFlags, openInput, type RoleFlags, roleOptions } from "./input.js";
import { Invocation } from "./invocation.js";
import { addLearnerFlags, type LearnerFlags, learnerOf } from "./learners.js";
import { checkOutput, checkReadable, inputFiles } from "./paths.js";
import { examples, json } from "./text.js";

interface TrainFlags extends InputFlags, RoleFlags, LearnerFlags, BufferOptions {
  output?: string;
  test?: string[];
  task?: Task;
  json?: boolean;
}

export function addTrain(program: Command): void {
  const command = program
    .command("train")
    .summary("train a model, and report on it")
    .description("Train a model, and print it with its error rate and confusion matrix.")
    .option("-o, --output <file>", "save the model")
    .option("--test <file>", "also evaluate on this table; repeat for several files", repeated(String))
    .option("--task <name>", "classification or regression (default: by the target)")
    .option("--json", "print the figures as JSON")
    .option("--memory-budget <size>", "past this, such as 4G, the table moves to a temporary file", bytes)
    .addOption(tempDirFlag())
    .addHelpText(
      "after",
      examples(
        "rowfeed train penguins.csv --target species -o penguins.model",
        "rowfeed train train.csv --target churn --test test.csv --rules --trials 10",
        "rowfeed train sales.parquet --target price --learner xgboost --param eta=0.1",
        "rowfeed train credit.names",
      ),
    )
    .action(Invocation.action(runTrain));
  addLearnerFlags(command);
  addTypedInput(command);
}

async function runTrain(invocation: Invocation, files: string[], flags: TrainFlags): Promise<void> {
  const testFiles = flags.test ?? testFilesBeside(files);
  const inputs = await inputFiles([...files, ...testFiles]);
  checkReadable(inputs);
  if (flags.output !== undefined) checkOutput(flags.output, inputs);
  const [{ train }, learner, source, roles] = await Promise.all([
    import("../learners/train.js"),
    learnerOf(flags),
    openInput(files, flags),
    roleOptions(flags),
  ]);
  const { task, memoryBudget, tempDir } = flags;
  const model = await train(source, { ...invocation.options, ...roles, learner, task, memoryBudget, tempDir });
  // Saved first, so that neither a bad test file nor a closed pipe loses the work.
  if (flags.output !== undefined) await model.save(flags.output, { signal: invocation.options.signal });
  if (!flags.json) await invocation.print(`${model.summary({ abridged: true })}\n`);

  // The model now says what each column is.
  const tested = testFiles.length === 0 ? undefined : await openInput(testFiles, { ...flags, column: undefined });
  const test = tested && (await model.evaluate(tested, invocation.options));
  if (flags.json) {
    await invocation.print(json(report(model, test)));
  } else if (test !== undefined) {
    const { evaluationText } = await import("../model/evaluation.js");
    await invocation.print(`\n${evaluationText(test, model.classes, { rows: "test row", abridged: true })}\n`);
  }
  if (flags.output !== undefined) invocation.note(`Saved the model as ${flags.output}.`);
}

/** C5.0 evaluates on STEM.test wherever there is one. */
const testFilesBeside = (files: readonly string[]): string[] =>
  files
    .filter((file) => file.endsWith(".names"))
    .map((file) => file.replace(/names$/, "test"))
    .filter(existsSync);

function report(model: Model, test: Evaluation | undefined): object {
  const { learner, task, classes, training, schema } = model;
  const tree = learner === "tree" ? treeReport(model.details as TreeDetails) : {};
  return { learner, task, target: schema.target, classes, ...tree, training, test };
}

const treeReport = ({ size, trials, winnowed, importance, heldOut }: TreeDetails): object => ({
  size,
  trials: trials.length,
  winnowed,
  importance,
  heldOut,
});
