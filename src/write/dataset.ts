import { namesLines } from "../formats/c50/names-file.js";
import type { Format, FormatName, WrittenLevels } from "../formats/format.js";
import { bufferBinding } from "../native/buffer.js";
import type { TableReader } from "../read/table-reader.js";
import { checkedPath, writeTogether } from "../runtime/atomic-file.js";
import { type BufferOptions, buildBuffer } from "../runtime/buffer-builder.js";
import { checkWriteOptions, type NativeBuffer, type WriteOptions } from "../runtime/native-buffer.js";
import type { Schema } from "../schema/schema.js";
import { OPEN, type OpenSource } from "../sources/segment.js";
import { datasetSource } from "./dataset-source.js";
import { encode, type Tap } from "./encode.js";
import { checkRowSizes } from "./row-size.js";

/** Rows gathered by one native job, which must stay short. */
const GATHERED_ROWS = 2 ** 16;

/** A table in one format, in one native buffer. It is also a source, unless it holds only a label and features. */
export class Dataset {
  readonly buffer: NativeBuffer;
  readonly format: FormatName;
  readonly rowCount: number;
  readonly schema: Schema;
  /** @internal */
  readonly rules: Format;
  /** @internal */
  readonly writtenLevels: WrittenLevels;

  /** @internal */
  constructor(buffer: NativeBuffer, rules: Format, reader: TableReader) {
    this.buffer = buffer;
    this.format = rules.name;
    this.rowCount = reader.rowCount;
    this.schema = reader.schema;
    this.rules = rules;
    this.writtenLevels = reader.formerLevels;
  }

  /** The text of the .names file, for `c50`. */
  get names(): string | undefined {
    return this.format === "c50" ? namesLines(this.schema, this.writtenLevels).join("") : undefined;
  }

  /**
   * Writes the data and the file that goes with it, replacing older ones only once both are complete. For `c50`,
   * `path` is the stem of STEM.data and STEM.names.
   */
  async writeTo(path: string, options: WriteOptions = {}): Promise<void> {
    checkWriteOptions(options);
    const companions = this.rules.companions(this.schema, this.writtenLevels);
    await writeTogether(async (group) => {
      await group.write(checkedPath(path) + this.rules.suffix, this.buffer.blocks());
      for (const { suffix, text } of companions) await group.write(path + suffix, text);
    }, options.signal);
  }

  dispose(): void {
    this.buffer.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  [OPEN](): OpenSource {
    return datasetSource(this);
  }

  /** @internal One column's cells, of a `dense` Dataset. */
  async denseColumn(column: number): Promise<Float64Array> {
    const cells = new Float64Array(this.rowCount);
    const rowBytes = 4 * this.schema.columns.length;
    for (let row = 0; row < this.rowCount; row += GATHERED_ROWS) {
      const into = cells.subarray(row, row + GATHERED_ROWS);
      await bufferBinding().gatherFloats(this.buffer.handle, row * rowBytes + 4 * column, rowBytes, into);
    }
    return cells;
  }
}

/** Reads a table into a Dataset. If it has to be read again, `newTap` is called again too. */
export function fillDataset(
  reader: TableReader,
  format: Format,
  options: BufferOptions & { maxChunkBytes?: number } = {},
  newTap?: () => Tap,
): Promise<Dataset> {
  return reader.retrying(async () => {
    const buffer = await buildBuffer(options, async (append) => {
      for await (const encoded of encode(reader, format, newTap?.())) {
        checkRowSizes(encoded, options.maxChunkBytes);
        await append(encoded.bytes, encoded.release);
      }
    });
    return new Dataset(buffer, format, reader);
  });
}
