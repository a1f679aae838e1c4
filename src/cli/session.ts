import type { Command } from "commander";
import { fileError, RowfeedError } from "../errors.js";
import { Run } from "../run.js";
import type { RunOptions } from "../run-options.js";
import { inFlagTerms } from "./flag-terms.js";
import { ProgressBar } from "./progress-bar.js";
import { dieOf, FAILED, WRONG_CALL } from "./status.js";
import { printableLines } from "./text.js";

const STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The reader of standard output has seen enough, as `head` does. */
class OutputClosed extends Error {}

/** One run of a command: its output, progress, warnings and interruption. */
export class Session {
  /** Pass these to every library call. */
  readonly options: RunOptions;
  readonly #command: Command;
  readonly #controller = new AbortController();
  readonly #bar: ProgressBar | undefined;
  readonly #quiet: boolean;

  private constructor(command: Command) {
    const { threads, quiet = false } = command.opts<{ threads?: number; quiet?: boolean }>();
    this.#command = command;
    this.#quiet = quiet;
    if (!quiet && process.stderr.isTTY && process.env.TERM !== "dumb") this.#bar = new ProgressBar(process.stderr);
    this.options = {
      threads,
      signal: this.#controller.signal,
      onProgress: (progress) => this.#bar?.update(progress),
      onWarning: ({ message }) => this.note(`warning: ${inFlagTerms(message, command)}`),
    };
  }

  /** Makes a commander action of `work`, which gets the session, then the command's arguments, then its flags. */
  static action<Given extends unknown[]>(work: (session: Session, ...given: Given) => Promise<void>) {
    return function (this: Command, ...given: Given): Promise<void> {
      const session = new Session(this);
      return session.#supervise(() => work(session, ...given));
    };
  }

  /** Writes a result to standard output, exactly as given, and waits until it is taken. */
  print(output: string | Uint8Array): Promise<void> {
    if (process.stdout.isTTY) this.#bar?.erase();
    const written = new Promise<void>((resolve, reject) => {
      process.stdout.write(output, (error?: NodeJS.ErrnoException | null) => {
        if (!error) return resolve();
        reject(error.code === "EPIPE" ? new OutputClosed() : fileError(error, "write", "standard output"));
      });
    });
    return new Run(this.options).abortable(written);
  }

  /** Writes a line for the user, rather than a result, to standard error. */
  note(line: string): void {
    if (this.#quiet) return;
    this.#bar?.erase();
    process.stderr.write(`${printableLines(line)}\n`);
  }

  /** Call before something else takes over the terminal. */
  endProgress(): void {
    this.#bar?.stop();
  }

  async #supervise(work: () => Promise<void>): Promise<void> {
    const { signal } = this.#controller;
    const stop = (name: NodeJS.Signals): void => this.#controller.abort(name);
    // Once only, so that a second Ctrl-C does not wait for the clean-up.
    for (const name of STOP_SIGNALS) process.once(name, stop);
    try {
      await work();
    } catch (error) {
      if (!signal.aborted && !(error instanceof OutputClosed)) this.#fail(error);
    }
    this.endProgress();
    for (const name of STOP_SIGNALS) process.off(name, stop);
    if (signal.aborted) dieOf(signal.reason);
  }

  #fail(error: unknown): void {
    const isKnown = error instanceof RowfeedError;
    const text = isKnown ? inFlagTerms(error.message, this.#command) : String((error as Error)?.stack ?? error);
    this.endProgress();
    process.stderr.write(`error: ${printableLines(text)}\n`);
    process.exitCode = isKnown && error.code === "INVALID_OPTION" ? WRONG_CALL : FAILED;
  }
}
