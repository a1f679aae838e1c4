import { LIMITS } from "../base/limits.js";
import { PADDING, SCAN_MODES, type ScanMode, type ScannerHandle, scannerBinding } from "../native/scanner.js";
import { type Batch, TEXT_HEADER_BYTES } from "../schema/batch.js";
import type { ColumnSlot } from "../schema/column-slot.js";
import { LF } from "../sources/delimited/syntax-error.js";
import type { Pass } from "./pass.js";

const LINES = { syntax: "csv", separator: "\0", quote: "", keepEmptyRows: true } as const;
/** Fewer strings are quicker one by one. */
const LEAST_RUN = 64;

export const LONGEST_IN_RUN = 4096;

/**
 * One column's strings in one batch, where they seldom repeat: ids, timestamps, large dictionaries. One by one, each
 * would wait for memory. Joined into lines, they are typed by the scanner as a file's are.
 */
export class StringRun {
  /** Of the texts in this batch. The arrays keep their room from one batch to the next. */
  count = 0;
  readonly texts: string[] = [];
  /** Each one's row in the batch. */
  readonly rows: number[] = [];
  #cells = new Float64Array(0);
  #scanner: ScannerHandle | undefined;
  #mode: ScanMode | undefined;

  constructor(
    readonly slot: ColumnSlot,
    readonly pass: Pass,
  ) {}

  add(text: string, row: number): void {
    this.texts[this.count] = text;
    this.rows[this.count++] = row;
  }

  /** A cell for each text, unless they have to be read one by one. */
  scan(batch: Batch): Float64Array | undefined {
    const { slot, pass, texts, rows } = this;
    const mode = slot.scanMode;
    texts.length = this.count;
    if (texts.length < LEAST_RUN || (mode === "text" && pass.missing.texts.size > 0)) return undefined;
    const lines = texts.join("\n");
    if (["\r", "\0", '{"$'].some((part) => lines.includes(part)) || !lines.isWellFormed()) return undefined;
    const native = scannerBinding();
    const bytes = Buffer.from(pass.run.pool.take(3 * lines.length + PADDING + 1));
    try {
      const size = bytes.write(lines) + 1;
      bytes.fill(LF, size - 1, size + 1);
      if (native.cutRows(bytes, size, LINES, { mostRows: texts.length }).end !== size) return undefined;
      if (mode === "text") batch.reserveText(size + TEXT_HEADER_BYTES * texts.length);
      const scanner = this.#scannerFor(mode);
      if (this.#cells.length < 2 * texts.length) this.#cells = new Float64Array(3 * texts.length);
      const [cells, starts] = [this.#cells.subarray(0, texts.length), this.#cells.subarray(-texts.length)];
      const { firstRows, textSize } = native.scanNow(
        scanner,
        bytes,
        size,
        cells,
        starts,
        batch.text.subarray(batch.textSize),
      );
      native.resolveTexts(
        scanner,
        firstRows.map((at) => slot.read(texts[at], rows[at], batch)),
        cells,
      );
      if (mode !== "text") return cells;
      for (let at = 0; at < cells.length; at++) cells[at] += batch.textSize;
      batch.textSize += textSize;
      return cells;
    } finally {
      pass.run.pool.give(bytes.buffer);
    }
  }

  close(): void {
    if (this.#scanner) scannerBinding().releaseScanner(this.#scanner);
  }

  #scannerFor(mode: ScanMode): ScannerHandle {
    if (this.#scanner && mode === this.#mode) return this.#scanner;
    this.close();
    this.#mode = mode;
    const plan = Float64Array.of(SCAN_MODES[mode], 0);
    this.#scanner = scannerBinding().createScanner(LINES, plan, 1, LIMITS.fieldBytes, new Float64Array(0), false);
    return this.#scanner;
  }
}
