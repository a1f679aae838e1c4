import { phrase, theOption } from "../base/phrase.js";
import { featureMap } from "../formats/features.js";
import type { FormatOptions } from "../formats/format.js";
import type { AtomicFile } from "../runtime/atomic-file.js";
import type { BatchSource } from "../schema/batch.js";

/**
 * A libsvm shard that names the table's last feature, since a trainer takes the highest index in a file for its width.
 * If no row has that feature, the last row is given it, with the value that its absence stands for.
 */
export class FullWidthShard {
  readonly #file: AtomicFile;
  readonly #table: BatchSource;
  readonly #options: FormatOptions;
  /** The last feature, until a row has it. */
  #wanted: { label: string; column: string; isOneHot: boolean } | undefined;
  #owesLineEnd = false;

  constructor(file: AtomicFile, table: BatchSource, options: FormatOptions) {
    this.#file = file;
    this.#table = table;
    this.#options = options;
    const { schema } = table;
    const last = featureMap(schema).findLast(({ column }) => schema.columns[column].levels?.length !== 0);
    if (last === undefined) return;
    const { name, levels } = schema.columns[last.column];
    const index = last.first + (levels?.length ?? 1) - 1 + (options.indexBase ?? 1);
    this.#wanted = { label: ` ${index}:`, column: name, isOneHot: last.oneHot };
  }

  async write(rows: Uint8Array): Promise<void> {
    if (rows.length === 0) return;
    if (this.#owesLineEnd) await this.#file.write("\n");
    if (this.#wanted && Buffer.from(rows.buffer, rows.byteOffset, rows.length).includes(this.#wanted.label))
      this.#wanted = undefined;
    this.#owesLineEnd = this.#wanted !== undefined;
    await this.#file.write(this.#owesLineEnd ? rows.subarray(0, -1) : rows);
  }

  async finish(): Promise<void> {
    if (this.#wanted === undefined || !this.#owesLineEnd) return;
    const { label, column, isOneHot } = this.#wanted;
    const { indexBase, zeros } = this.#options;
    const isZero = isOneHot || zeros === "omit";
    // Trainers that count from 0 read nan as missing. LIBLINEAR, which counts from 1, would compute with it.
    const value = !isZero && indexBase === 0 ? "nan" : "0";
    if (!isZero && value === "0") {
      const message = phrase`A shard has no value in this last column, so its last row has a 0 there, to give the full width. For XGBoost or LightGBM, which tell 0 from missing, set ${theOption("indexBase")} to 0.`;
      this.#table.run.warn("GUESSED", message, { column });
    }
    await this.#file.write(`${label}${value}\n`);
  }
}
