import type { Run } from "./run.js";

/** Pulls rows, or chunks, from a sync or async iterable, only as they are wanted. */
export class Feed {
  readonly #run: Run;
  readonly #array: readonly unknown[] | undefined;
  readonly #sync: Iterator<unknown> | undefined;
  readonly #async: AsyncIterator<unknown> | undefined;
  /** How many rows have been handed on. */
  position = 0;
  done = false;

  constructor(rows: Iterable<unknown> | AsyncIterable<unknown>, run: Run) {
    this.#run = run;
    if (Array.isArray(rows)) this.#array = rows;
    else if (Symbol.iterator in rows) this.#sync = rows[Symbol.iterator]();
    else this.#async = rows[Symbol.asyncIterator]();
  }

  /** Hands rows to `sink` until it says that it has enough, or they run out. */
  async fill(sink: Sink): Promise<void> {
    if (this.#array) this.#fromArray(this.#array, sink);
    if (this.#sync) await this.#fromIterator(this.#sync, sink);
    if (this.#async) await this.#run.abortable(this.#fromAsyncIterator(this.#async, sink));
  }

  /** Lets a generator or stream clean up after an early end. */
  async close(): Promise<void> {
    if (this.done) return;
    this.done = true;
    this.#sync?.return?.();
    // After an abort, this may queue behind a row that never comes.
    await this.#run.abortable(Promise.resolve(this.#async?.return?.()));
  }

  #fromArray(rows: readonly unknown[], sink: Sink): void {
    while (this.position < rows.length) if (!sink.add(rows[this.position], this.position++)) return;
    this.done = true;
  }

  async #fromIterator(rows: Iterator<unknown>, sink: Sink): Promise<void> {
    // A generator may be slow to make a whole batch.
    while (this.#someFromIterator(rows, sink)) await this.#run.checkpoint();
  }

  #someFromIterator(rows: Iterator<unknown>, sink: Sink): boolean {
    for (let count = 0; count < ROWS_BETWEEN_CHECKPOINTS; count++) {
      const { done, value } = rows.next();
      if (done) this.done = true;
      if (done || !sink.add(value, this.position++)) return false;
    }
    return true;
  }

  async #fromAsyncIterator(rows: AsyncIterator<unknown>, sink: Sink): Promise<void> {
    while (true) {
      const { done, value } = await rows.next();
      if (done) this.done = true;
      if (this.done || !sink.add(value, this.position++)) return;
      if (this.position % ROWS_BETWEEN_CHECKPOINTS === 0) await this.#run.checkpoint();
    }
  }
}

export interface Sink {
  /** Returns whether it wants more. `position` counts the feed's rows from 0. */
  add(row: unknown, position: number): boolean;
}

const ROWS_BETWEEN_CHECKPOINTS = 256;
