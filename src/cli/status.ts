import { constants } from "node:os";

/** Exit status for bad data or a failed run. */
export const FAILED = 1;
export const WRONG_CALL = 2;

/** Ends the process as `signal` would have, so that a shell's loop stops too. */
export function dieOf(signal: NodeJS.Signals): void {
  // For the signals that Node ignores or uses itself, the status that a shell gives them.
  process.exitCode = 128 + constants.signals[signal];
  if (signal === "SIGINT" || signal === "SIGTERM" || signal === "SIGHUP") process.kill(process.pid, signal);
}
