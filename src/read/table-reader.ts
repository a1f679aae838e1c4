import { throwIfAborted } from "../base/errors.js";
import type { WrittenLevels } from "../formats/format.js";
import type { Run } from "../runtime/run.js";
import type { Batch } from "../schema/batch.js";
import type { Schema } from "../schema/schema.js";
import { openSource, type Source } from "../sources/open.js";
import type { OpenSource, SourceDefaults } from "../sources/segment.js";
import { Pass } from "./pass.js";
import type { ReadOptions, ReadPlan } from "./read-options.js";
import { readSegments } from "./read-segments.js";
import { Requests } from "./requests.js";
import { SchemaChanges } from "./schema-changes.js";

/** Reads any source as typed batches. */
export class TableReader {
  readonly run: Run;
  readonly source: OpenSource;
  readonly defaults: SourceDefaults;
  /** Rows yielded by the current reading, and rows left out of it for want of a target. */
  rowCount = 0;
  unlabelledCount = 0;
  readonly #options: ReadOptions;
  readonly #plan: ReadPlan;
  readonly #requests: Requests;
  readonly #changes: SchemaChanges;
  #pass: Pass;

  static async open(source: Source, options: ReadOptions, run: Run, plan: ReadPlan = {}): Promise<TableReader> {
    throwIfAborted(run.signal);
    return new TableReader(await openSource(source, run), options, run, plan);
  }

  constructor(source: OpenSource, options: ReadOptions, run: Run, plan: ReadPlan) {
    this.run = run;
    this.source = source;
    this.defaults = source.defaults ?? {};
    this.#options = options;
    this.#plan = plan;
    this.#requests = new Requests(options, this.defaults, plan);
    this.#changes = new SchemaChanges(source.replayable);
    this.#pass = this.#newPass();
  }

  get target(): string | undefined {
    return this.#requests.target;
  }

  get weight(): string | undefined {
    return this.#requests.weight;
  }

  /** Final once `batches` has ended. Built afresh each time. */
  get schema(): Schema {
    const { target, weight, missing } = this.#requests;
    return {
      columns: this.#pass.describe(),
      ...(target !== undefined && { target }),
      ...(weight !== undefined && { weight }),
      ...(missing.length > 0 && { missing }),
    };
  }

  /** The levels of the categories that became text, by column. */
  get formerLevels(): WrittenLevels {
    return new Map(
      this.#pass.slots.flatMap(({ index, formerLevels }) => (formerLevels ? [[index, formerLevels]] : [])),
    );
  }

  /** Whether batches already yielded will have to be made again. */
  get isStale(): boolean {
    return this.#changes.staleFrom !== undefined;
  }

  /** Whether `error`, thrown by `batches`, asks for them to be read again. Warns the user if so. */
  startOverAfter(error: unknown): boolean {
    return this.#changes.startOverAfter(error, this.run);
  }

  /** Runs `consume`, which reads `batches`, again whenever a late value changes a column's type. */
  async retrying<Result>(consume: () => Promise<Result>): Promise<Result> {
    while (true) {
      try {
        return await consume();
      } catch (error) {
        if (!this.startOverAfter(error)) throw error;
      }
    }
  }

  /** Reads the source from its start. No batch is empty. */
  async *batches(): AsyncGenerator<Batch, void> {
    const pass = this.#newPass();
    this.#pass = pass;
    this.rowCount = this.unlabelledCount = 0;
    // The last batch waits for the final checks, so that a small table that fails them yields nothing.
    let held: Batch | undefined;
    for await (const batch of readSegments(this.source, pass, this.#options.headers)) {
      this.#report(pass.rowCount);
      await this.run.checkpoint();
      const { staleFrom } = this.#changes;
      // Reading on to twice as far finds more changes, and keeps the total time linear however many there are.
      if (staleFrom !== undefined && pass.rowCount >= 2 * staleFrom) break;
      if (staleFrom !== undefined || !this.#tidy(batch)) {
        batch.release();
        continue;
      }
      if (held !== undefined) yield held;
      held = batch.mayBeLast ? batch : undefined;
      if (held === undefined) yield batch;
    }
    if (this.isStale) throw this.#changes.error();
    pass.finish();
    if (this.unlabelledCount > 0) {
      const rows = this.unlabelledCount === 1 ? "1 row was" : `${this.unlabelledCount} rows were`;
      this.run.warn("ROWS_LEFT_OUT", `${rows} left out because the target is missing.`, { column: this.target });
    }
    if (held !== undefined) yield held;
  }

  #newPass(): Pass {
    return new Pass(this.#requests, this.#changes, this.run, this.#plan.wholeSeconds === true);
  }

  /** Applies what the fast paths skip, and tells whether any rows are left. */
  #tidy(batch: Batch): boolean {
    const sentinels = this.#requests.missing.filter((text) => /^-?\d+(\.\d+)?$/.test(text)).map(Number);
    if (sentinels.length > 0) blankSentinels(batch, sentinels);
    if (this.#plan.dropUnlabelled && this.target !== undefined) {
      this.unlabelledCount += batch.dropRowsMissing(batch.columns.findIndex(({ name }) => name === this.target));
    }
    this.rowCount += batch.rowCount;
    return batch.rowCount > 0;
  }

  #report(rows: number): void {
    const { bytes, totalBytes, totalRows } = this.source.extent?.() ?? {};
    const fraction = totalRows ? rows / totalRows : totalBytes && bytes !== undefined ? bytes / totalBytes : undefined;
    this.run.progress({
      phase: "read",
      rows,
      ...(bytes !== undefined && { bytes }),
      ...(fraction !== undefined && { fraction: Math.min(1, fraction) }),
    });
  }
}

/** Plain numbers are stored unseen, so those that the `missing` option lists, such as -999, are found afterwards. */
function blankSentinels({ cells, columns, width, rowCount }: Batch, sentinels: readonly number[]): void {
  columns.forEach(({ type }, column) => {
    if (type !== "number") return;
    for (let cell = column; cell < rowCount * width; cell += width) {
      if (sentinels.includes(cells[cell])) cells[cell] = Number.NaN;
    }
  });
}
