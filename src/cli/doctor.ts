import type { Command } from "commander";
import { printable } from "../base/errors.js";
import type { TrainerStatus } from "../learners/doctor.js";
import { Invocation } from "./invocation.js";
import { examples, json } from "./text.js";

export function addDoctor(program: Command): void {
  program
    .command("doctor")
    .summary("show which trainers are installed")
    .description("List each trainer with its path and version, or the places tried and the commands that install it.")
    .option("--json", "print the findings as JSON")
    .addHelpText("after", examples("rowfeed doctor"))
    .action(Invocation.action(runDoctor));
}

async function runDoctor(invocation: Invocation, flags: { json?: boolean }): Promise<void> {
  const { doctor } = await import("../learners/doctor.js");
  const statuses = await doctor();
  await invocation.print(flags.json ? json(statuses) : `${statuses.map(report).join("\n\n")}\n`);
}

const section = (heading: string, items: readonly string[]): string[] =>
  items.length === 0 ? [] : [`  ${heading}`, ...items.map((item) => `    ${item}`)];

function report({ title, library, tried, problems, variable, install }: TrainerStatus): string {
  const refused = section("Cannot use:", problems);
  const lines = library
    ? [`${title} ${library.version}`, `  ${library.path} (${library.origin})`, ...refused]
    : [
        `${title}: ${problems.length === 0 ? "not found" : "not usable"}`,
        ...refused,
        ...section(process.env[variable] ? `Tried only this, since ${variable} is set:` : "Tried:", tried),
        ...section("Install it with one of:", install),
      ];
  return lines.map(printable).join("\n");
}
