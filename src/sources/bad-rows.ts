import { phrase, theOption } from "../base/phrase.js";
import { counted } from "../base/text-table.js";
import type { Run } from "../runtime/run.js";

export const SKIP_REMEDY = phrase`To leave such rows out, set ${theOption("badRows")} to "skip".`;

const FIRST_LISTED = 10;
const MOST_IN_A_WARNING = 1000;

/** The malformed rows that one file's reading leaves out. */
export class BadRows {
  #count = 0;
  #listed: { line: number; lines: number; row: number }[] = [];

  constructor(
    readonly run: Run,
    readonly file: string,
    readonly listsAll: boolean,
  ) {}

  /** `keptBefore` counts the file's rows before this one that were not left out. */
  add(line: number, lines: number, keptBefore: number): void {
    if (this.#listed.length === MOST_IN_A_WARNING) this.report();
    this.#count++;
    if (this.listsAll || this.#count <= FIRST_LISTED) this.#listed.push({ line, lines, row: keptBefore + this.#count });
  }

  /** Call at the end of the file. */
  report(): void {
    const listed = this.#listed.splice(0);
    if (listed.length === 0) return;
    const count = this.listsAll ? listed.length : this.#count;
    const places = listed.map(({ line, lines, row }) => {
      const where = lines > 1 ? `lines ${line} to ${line + lines - 1}` : `line ${line}`;
      return this.listsAll ? `row ${row} (${where})` : where;
    });
    const subject = `${counted(count, "malformed row")} ${count === 1 ? "was" : "were"} left out`;
    const message = `${subject}: ${places.join(", ")}${count > listed.length ? " and others" : ""}.`;
    const [{ line, row }] = listed;
    this.run.warn("ROWS_LEFT_OUT", message, { file: this.file, line, ...(this.listsAll && { row }) });
  }
}
