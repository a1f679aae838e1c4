/** A FlatBuffers table. Its fields are numbered in the order of Arrow's Schema.fbs, Message.fbs and File.fbs. */
export class FlatTable {
  readonly #view: DataView;
  readonly #start: number;

  /** The table that the offset at `pointer` leads to. */
  private constructor(view: DataView, pointer: number) {
    this.#view = view;
    this.#start = pointer + view.getUint32(pointer, true);
  }

  static root(bytes: Uint8Array): FlatTable {
    return new FlatTable(new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength), 0);
  }

  byte(field: number): number {
    const at = this.#find(field);
    return at && this.#view.getUint8(at);
  }

  short(field: number, absent = 0): number {
    const at = this.#find(field);
    return at ? this.#view.getInt16(at, true) : absent;
  }

  int(field: number, absent = 0): number {
    const at = this.#find(field);
    return at ? this.#view.getInt32(at, true) : absent;
  }

  long(field: number): bigint {
    const at = this.#find(field);
    return at ? this.#view.getBigInt64(at, true) : 0n;
  }

  table(field: number): FlatTable | undefined {
    const at = this.#find(field);
    return at ? new FlatTable(this.#view, at) : undefined;
  }

  text(field: number): string {
    const { start, count } = this.#vector(field, 1);
    return Buffer.from(this.#view.buffer, this.#view.byteOffset + start, count).toString();
  }

  tables(field: number): FlatTable[] {
    return this.items(field, 4, (view, at) => new FlatTable(view, at));
  }

  /** A vector of items that are each `size` bytes long. */
  items<Item>(field: number, size: number, itemAt: (view: DataView, at: number) => Item): Item[] {
    const { start, count } = this.#vector(field, size);
    const items: Item[] = [];
    for (let index = 0; index < count; index++) items.push(itemAt(this.#view, start + index * size));
    return items;
  }

  #vector(field: number, size: number): { start: number; count: number } {
    const at = this.#find(field);
    if (at === 0) return { start: 0, count: 0 };
    const start = at + this.#view.getUint32(at, true) + 4;
    const count = this.#view.getUint32(start - 4, true);
    if (start + count * size > this.#view.byteLength) throw new RangeError("its metadata points outside itself");
    return { start, count };
  }

  /** Where a field is, or 0 if it is absent. */
  #find(field: number): number {
    const vtable = this.#start - this.#view.getInt32(this.#start, true);
    const slot = 4 + 2 * field;
    const offset = slot < this.#view.getUint16(vtable, true) ? this.#view.getUint16(vtable + slot, true) : 0;
    return offset && this.#start + offset;
  }
}

/** A 64-bit size, offset or count. */
export function sizeAt(view: DataView, at: number): number {
  return checkedSize(view.getUint32(at, true) + 2 ** 32 * view.getInt32(at + 4, true));
}

export function checkedSize(size: number | bigint): number {
  if (size < 0 || size > Number.MAX_SAFE_INTEGER) throw new RangeError("it gives an impossible length");
  return Number(size);
}
