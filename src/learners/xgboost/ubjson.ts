// Universal Binary JSON, as XGBoost writes it. Floats are kept apart from integers, because XGBoost's readers insist.

export type UbjsonValue =
  null | boolean | string | bigint | number | Float32Array | Float64Array | UbjsonValue[] | Map<string, UbjsonValue>;

const DEEPEST = 32;

/** For each type marker, the size of a number and how to read it. */
const NUMBERS = new Map<string, readonly [number, (bytes: Buffer, at: number) => number]>([
  ["i", [1, (bytes, at) => bytes.readInt8(at)]],
  ["U", [1, (bytes, at) => bytes.readUInt8(at)]],
  ["I", [2, (bytes, at) => bytes.readInt16BE(at)]],
  ["l", [4, (bytes, at) => bytes.readInt32BE(at)]],
  ["L", [8, (bytes, at) => Number(bytes.readBigInt64BE(at))]],
  ["d", [4, (bytes, at) => bytes.readFloatBE(at)]],
]);

class Reader {
  at = 0;
  constructor(readonly bytes: Buffer) {}

  value(depth: number): UbjsonValue {
    if (depth > DEEPEST) throw new RangeError("nested too deeply");
    if (this.#accept("{")) return this.#object(depth);
    if (this.#accept("[")) return this.#accept("$") ? this.#typedArray() : this.#array(depth);
    if (this.#accept("S")) return this.#string();
    if (this.#accept("T")) return true;
    if (this.#accept("F")) return false;
    if (this.#accept("Z")) return null;
    const marker = this.#marker();
    return marker === "d" ? this.#number(marker) : BigInt(this.#number(marker));
  }

  #marker(): string {
    return String.fromCharCode(this.bytes.readUInt8(this.at++));
  }

  #accept(marker: string): boolean {
    const found = this.bytes[this.at] === marker.charCodeAt(0);
    if (found) this.at++;
    return found;
  }

  #number(marker: string): number {
    const type = NUMBERS.get(marker);
    if (type === undefined) throw new RangeError("unknown type");
    const [size, read] = type;
    this.at += size;
    return read(this.bytes, this.at - size);
  }

  #count(): number {
    const count = this.#accept("L") ? this.#number("L") : -1;
    if (count < 0 || count > this.bytes.length - this.at) throw new RangeError("impossible length");
    return count;
  }

  #string(): string {
    const length = this.#count();
    this.at += length;
    return this.bytes.toString("utf8", this.at - length, this.at);
  }

  #object(depth: number): Map<string, UbjsonValue> {
    const entries = new Map<string, UbjsonValue>();
    while (!this.#accept("}")) {
      const key = this.#string();
      if (entries.has(key)) throw new RangeError("repeated key");
      entries.set(key, this.value(depth + 1));
    }
    return entries;
  }

  #array(depth: number): UbjsonValue[] {
    const items: UbjsonValue[] = [];
    const count = this.#accept("#") ? this.#count() : undefined;
    while (count === undefined ? !this.#accept("]") : items.length < count) items.push(this.value(depth + 1));
    return items;
  }

  #typedArray(): Float32Array | Float64Array {
    const marker = this.#marker();
    if (!this.#accept("#")) throw new RangeError("array without a length");
    const items = new (marker === "d" ? Float32Array : Float64Array)(this.#count());
    for (let index = 0; index < items.length; index++) items[index] = this.#number(marker);
    return items;
  }
}

/** An integer is a bigint, and an array of them a Float64Array. Throws a RangeError for malformed bytes. */
export function parseUbjson(bytes: Uint8Array): UbjsonValue {
  const reader = new Reader(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  const value = reader.value(0);
  if (reader.at !== bytes.length) throw new RangeError("bytes after the end");
  return value;
}

/** Nine digits read back as the same float32. */
const floatText = (value: number): string => value.toExponential(8);

/** The value as JSON text, in pieces. */
export function* jsonPieces(value: UbjsonValue): Generator<string> {
  if (value instanceof Float32Array) yield `[${Array.from(value, floatText).join()}]`;
  else if (value instanceof Float64Array) yield `[${value.join()}]`;
  else if (value instanceof Map || Array.isArray(value)) {
    let separator = "";
    yield value instanceof Map ? "{" : "[";
    for (const [key, item] of value.entries()) {
      yield typeof key === "string" ? `${separator}${JSON.stringify(key)}:` : separator;
      yield* jsonPieces(item);
      separator = ",";
    }
    yield value instanceof Map ? "}" : "]";
  } else if (typeof value === "number") yield floatText(value);
  else yield typeof value === "string" ? JSON.stringify(value) : String(value);
}
