import { type Place, RowfeedError } from "../base/errors.js";
import type { Run } from "../runtime/run.js";
import type { Value } from "../schema/value.js";

interface Change {
  readonly problem: string;
  readonly remedy: string;
  readonly place: Place;
}

/** Enough for a column's type, and for a rival notation to be ruled out by the same reading. */
const COUNTEREXAMPLES_A_PASS = 16;

/** What readings of a source found too late to use: values that change a column's type, and new keys. */
export class SchemaChanges {
  readonly canReread: boolean;
  readonly lateNames = new Set<string>();
  readonly #counterexamples = new Map<string, Value[]>();
  /** Of the current reading. */
  readonly #pending = new Map<string, Change & { counterexamples: number }>();
  #first: Change | undefined;
  #error: RowfeedError | undefined;

  constructor(canReread: boolean) {
    this.canReread = canReread;
  }

  /** The row from which the current reading's batches are wrong, if there is one. */
  get staleFrom(): number | undefined {
    return this.#first?.place.row;
  }

  counterexamples(name: string): readonly Value[] {
    return [...(this.#counterexamples.get(name) ?? [])];
  }

  addValue(name: string, counterexample: Value, problem: string, remedy: string, place: () => Place): void {
    const change = this.#pending.get(name) ?? { problem, remedy, place: place(), counterexamples: 0 };
    if (change.counterexamples++ >= COUNTEREXAMPLES_A_PASS) return;
    this.#pending.set(name, change);
    this.#counterexamples.set(name, [...this.counterexamples(name), counterexample]);
    this.#note(change);
  }

  addName(name: string, place: Place): void {
    this.lateNames.add(name);
    this.#note({ problem: "This key is in none of the first rows", remedy: "List it in the headers option.", place });
  }

  /** What a stale reading ends in. It reaches the user only if the source is not read again. */
  error(): RowfeedError {
    const { problem, remedy, place } = this.#first as Change;
    const obstacle = this.canReread ? "rows were already handed out" : "the source cannot be read again";
    this.#error = new RowfeedError("SCHEMA_CHANGED", `${problem}, and ${obstacle}. ${remedy}`, place);
    return this.#error;
  }

  /** If `error` ended a stale reading that can be repeated, tells the user why and gets ready for the next. */
  startOverAfter(error: unknown, run: Run): boolean {
    if (!this.canReread || error === undefined || error !== this.#error) return false;
    for (const { problem, remedy, place } of this.#pending.values()) {
      run.warn("COLUMN_WIDENED", `${problem}, so the data is read again with the column widened. ${remedy}`, place);
    }
    this.#pending.clear();
    this.#first = undefined;
    return true;
  }

  #note(change: Change): void {
    this.#first ??= change;
    if (!this.canReread) throw this.error();
  }
}
