// Each command's file declares its flags and imports the library only when it runs, which keeps start-up short.
import { readFileSync } from "node:fs";
import { Command } from "commander";
import { printableLines } from "./text.js";

const COMMANDS: readonly ((program: Command) => void)[] = [];

export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("rowfeed")
    .description("Feed tables of any size to native model trainers.")
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (message, write) => write(printableLines(message)) });
  for (const add of COMMANDS) add(program);
  return program;
}
