import { type Place, RowfeedError } from "../base/errors.js";
import type { Run } from "../runtime/run.js";
import type { Value } from "../schema/value.js";

interface Surprise {
  readonly problem: string;
  readonly remedy: string;
  readonly place: Place;
}

/** Enough for a column's type, and for a rival notation to be ruled out by the same reading. */
const WITNESSES_A_READING = 16;

/** What readings of a source found too late to use: values that change a column's type, and new keys. */
export class Lessons {
  readonly canReread: boolean;
  readonly lateNames = new Set<string>();
  readonly #witnesses = new Map<string, Value[]>();
  /** Of the current reading. */
  readonly #surprises = new Map<string, Surprise & { witnesses: number }>();
  #first: Surprise | undefined;
  #error: RowfeedError | undefined;

  constructor(canReread: boolean) {
    this.canReread = canReread;
  }

  /** The row from which the current reading's batches are wrong, if there is one. */
  get staleFrom(): number | undefined {
    return this.#first?.place.row;
  }

  witnesses(name: string): readonly Value[] {
    return [...(this.#witnesses.get(name) ?? [])];
  }

  learnValue(name: string, witness: Value, problem: string, remedy: string, place: () => Place): void {
    const surprise = this.#surprises.get(name) ?? { problem, remedy, place: place(), witnesses: 0 };
    if (surprise.witnesses++ >= WITNESSES_A_READING) return;
    this.#surprises.set(name, surprise);
    this.#witnesses.set(name, [...this.witnesses(name), witness]);
    this.#note(surprise);
  }

  learnName(name: string, place: Place): void {
    this.lateNames.add(name);
    this.#note({ problem: "This key is in none of the first rows", remedy: "List it in the headers option.", place });
  }

  /** What a stale reading ends in. It reaches the user only if the source is not read again. */
  error(): RowfeedError {
    const { problem, remedy, place } = this.#first as Surprise;
    const obstacle = this.canReread ? "rows were already handed out" : "the source cannot be read again";
    this.#error = new RowfeedError("SCHEMA_CHANGED", `${problem}, and ${obstacle}. ${remedy}`, place);
    return this.#error;
  }

  /** If `error` ended a stale reading that can be repeated, tells the user why and gets ready for the next. */
  startOverAfter(error: unknown, run: Run): boolean {
    if (!this.canReread || error === undefined || error !== this.#error) return false;
    for (const { problem, remedy, place } of this.#surprises.values()) {
      run.warn("COLUMN_WIDENED", `${problem}, so the data is read again with the column widened. ${remedy}`, place);
    }
    this.#surprises.clear();
    this.#first = undefined;
    return true;
  }

  #note(surprise: Surprise): void {
    this.#first ??= surprise;
    if (!this.canReread) throw this.error();
  }
}
