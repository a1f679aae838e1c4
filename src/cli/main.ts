#!/usr/bin/env node
import { CommanderError } from "commander";
import { createProgram } from "./program.js";
import { WRONG_CALL } from "./status.js";

// A failed write is reported to its callback. Without listeners, it would also crash the process.
process.stdout.on("error", () => {});
process.stderr.on("error", () => {});

createProgram(process.argv[2])
  .parseAsync()
  .catch((error) => {
    if (!(error instanceof CommanderError)) throw error;
    process.exitCode = error.exitCode === 0 ? 0 : WRONG_CALL;
  });
