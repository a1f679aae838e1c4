// Each command's file declares its flags and imports the library only when it runs, which keeps start-up short.

import { readFileSync } from "node:fs";
import { Command } from "commander";
import { printableLines } from "../base/errors.js";
import { addConvert } from "./convert.js";
import { addDoctor } from "./doctor.js";
import { addEvaluate } from "./evaluate.js";
import { addExec } from "./exec.js";
import { addExport } from "./export.js";
import { addInspect } from "./inspect.js";
import { addPredict } from "./predict.js";
import { addShow } from "./show.js";
import { examples } from "./text.js";
import { addTrain } from "./train.js";

const COMMANDS: Readonly<Record<string, (program: Command) => void>> = {
  inspect: addInspect,
  convert: addConvert,
  train: addTrain,
  predict: addPredict,
  evaluate: addEvaluate,
  show: addShow,
  export: addExport,
  exec: addExec,
  doctor: addDoctor,
};

/** If `called` names a command, the others are left out, since declaring their flags takes time. */
export function createProgram(called = ""): Command {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("rowfeed")
    .description("Feed tables of any size to native model trainers.")
    .version(version)
    .addHelpText(
      "after",
      examples(
        "rowfeed inspect penguins.csv",
        "rowfeed train penguins.csv --target species -o penguins.model",
        "rowfeed predict penguins.model new.csv --proba",
        "rowfeed train --help",
      ),
    )
    .addHelpText("after", "\nExit status: 0 for success, 1 for bad data or a failed run, 2 for a wrong call.")
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(printableLines(message)) });
  for (const add of Object.hasOwn(COMMANDS, called) ? [COMMANDS[called]] : Object.values(COMMANDS)) add(program);
  return program;
}
