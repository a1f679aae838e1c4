// Cuts Arrow's stream and file formats into messages, so that flechette can decode a few at a time.
// Only the handful of FlatBuffers fields that this takes are read here.
import type { DiskFile } from "../bytes/disk-file.js";
import type { Lookahead } from "../bytes/lookahead.js";

export const KIND = { schema: 1, dictionary: 2, records: 3 };
export const FILE_MAGIC = "ARROW1";

const CONTINUATION = -1;
const LONGEST_METADATA = 2 ** 28;
/** A footer's entry: an offset, the metadata's length and the body's length, in 8 bytes each. */
const BLOCK_BYTES = 24;

export interface Message {
  /** All of it, as in a stream, aligned to 8 bytes. */
  readonly bytes: Uint8Array;
  readonly kind: number;
  /** Of a dictionary. */
  readonly id?: bigint;
  readonly isDelta?: boolean;
}

/** A FlatBuffers table. Its fields are numbered in the order of Arrow's Message.fbs and File.fbs. */
class FlatTable {
  readonly view: DataView;
  readonly start: number;

  /** The table that the offset at `pointer` leads to. */
  constructor(view: DataView, pointer: number) {
    this.view = view;
    this.start = pointer + view.getUint32(pointer, true);
  }

  static root(bytes: Uint8Array): FlatTable {
    return new FlatTable(new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength), 0);
  }

  /** Where a field is, or 0 if it is absent. */
  find(field: number): number {
    const vtable = this.start - this.view.getInt32(this.start, true);
    const slot = 4 + 2 * field;
    const offset = slot < this.view.getUint16(vtable, true) ? this.view.getUint16(vtable + slot, true) : 0;
    return offset && this.start + offset;
  }

  byte(field: number): number {
    return this.find(field) && this.view.getUint8(this.find(field));
  }

  long(field: number): bigint {
    return this.find(field) ? this.view.getBigInt64(this.find(field), true) : 0n;
  }

  /** A field that is a table, or a vector, whose length is then at `start`. */
  child(field: number): FlatTable {
    return new FlatTable(this.view, this.find(field));
  }
}

/** Writers before Arrow 0.15 left out the continuation mark. */
const prefixLength = (bytes: Uint8Array): number =>
  new DataView(bytes.buffer, bytes.byteOffset).getInt32(0, true) === CONTINUATION ? 8 : 4;

function describe(bytes: Uint8Array): Message {
  const root = FlatTable.root(bytes.subarray(prefixLength(bytes)));
  const kind = root.byte(1);
  if (kind !== KIND.dictionary) return { bytes, kind };
  return { bytes, kind, id: root.child(2).long(0), isDelta: root.child(2).byte(2) !== 0 };
}

export async function* streamMessages(stream: Lookahead): AsyncGenerator<Message> {
  const peek = async (count: number): Promise<Buffer> => {
    const bytes = await stream.peek(count);
    if (bytes.length < count) throw new RangeError("it ends inside a message");
    return bytes;
  };
  while ((await stream.peek(1)).length > 0) {
    const prefix = prefixLength(await peek(4));
    const metadataLength = (await peek(prefix)).readUInt32LE(prefix - 4);
    if (metadataLength > LONGEST_METADATA) throw new RangeError("a message has an impossible length");
    const bodyLength = metadataLength && FlatTable.root((await peek(prefix + metadataLength)).subarray(prefix)).long(3);
    const bytes = await peek(prefix + metadataLength + Number(bodyLength));
    stream.skip(bytes.length);
    // An empty message ends a stream, and another stream may follow.
    if (metadataLength > 0) yield describe(bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes));
  }
}

/** A file's messages as a stream would order them. Only its footer is sure to list them all. */
export async function* fileMessages(file: DiskFile): AsyncGenerator<Message> {
  const footerEnd = file.size - FILE_MAGIC.length - 4;
  const trailer = Buffer.from(await file.slice(Math.max(0, footerEnd), file.size));
  if (trailer.toString("latin1", 4) !== FILE_MAGIC) throw new RangeError("its footer is missing");
  const footer = await file.slice(footerEnd - trailer.readUInt32LE(0), footerEnd);
  const root = FlatTable.root(footer);
  yield schemaMessage(footer, root);
  const { view } = root;
  for (const field of [2, 3].filter((blocks) => root.find(blocks))) {
    const { start } = root.child(field);
    for (let index = 0; index < view.getUint32(start, true); index++) {
      const block = start + 4 + index * BLOCK_BYTES;
      const offset = Number(view.getBigInt64(block, true));
      const length = view.getInt32(block + 8, true) + Number(view.getBigInt64(block + 16, true));
      yield describe(await file.slice(offset, offset + length));
    }
  }
}

/** A message whose header is the footer's schema. Offsets in FlatBuffers are relative, so the footer stays as it is. */
function schemaMessage(footer: Uint8Array, root: FlatTable): Message {
  const head = Buffer.alloc(32);
  head.writeUInt32LE(16, 0);
  // The vtable: its size, the table's size, and where the version, the kind and the header are in the table.
  for (const [index, value] of [10, 12, 4, 6, 8].entries()) head.writeUInt16LE(value, 4 + 2 * index);
  head.writeInt32LE(12, 16);
  head.writeUInt16LE(root.byte(0), 20);
  head.writeUInt8(KIND.schema, 22);
  head.writeUInt32LE(head.length + root.child(1).start - 24, 24);
  const prefix = new Uint8Array(Int32Array.of(CONTINUATION, head.length + footer.length).buffer);
  return { bytes: Buffer.concat([prefix, head, footer]), kind: KIND.schema };
}
