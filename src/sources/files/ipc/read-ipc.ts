import { CompressionType, getCompressionCodec, setCompressionCodec, tableFromIPC } from "@uwdata/flechette";
import { decompressZstd } from "hyparquet-compressors";
import { type ArrowData, arrowSegments } from "../../arrow/index.js";
import type { ColumnSegment } from "../../segment.js";
import { randomAccess } from "../bytes/spool.js";
import type { OpenFile } from "../open-file.js";
import { decompressLz4Frame } from "./lz4-frame.js";
import { FILE_MAGIC, fileMessages, KIND, type Message, streamMessages } from "./messages.js";

const LEAST_GROUP_BYTES = 2 ** 20;

const DECOMPRESSORS = [
  [CompressionType.LZ4_FRAME, decompressLz4Frame],
  [CompressionType.ZSTD, (bytes: Uint8Array) => decompressZstd(bytes)],
] as const;

/** Arrow's file format (Feather 2) or stream format, a record batch at a time. */
export async function* readIpc(file: OpenFile): AsyncGenerator<ColumnSegment> {
  const isFile = (await file.bytes.peek(FILE_MAGIC.length)).toString("latin1") === FILE_MAGIC;
  const messages = isFile ? fileMessages(await randomAccess(file)) : streamMessages(file.bytes);
  for await (const group of groups(messages)) yield* arrowSegments(decode(group), new WeakMap(), file.name);
}

const sizeOf = (messages: readonly Message[]): number => messages.reduce((sum, { bytes }) => sum + bytes.length, 0);

/**
 * Short streams that can be decoded alone: the schema, the dictionaries in force, and the next messages. Each has at
 * least as many new bytes as repeated ones, which keeps the time linear however large the dictionaries are.
 */
async function* groups(messages: AsyncIterable<Message>): AsyncGenerator<Message[]> {
  let repeated: Message[] = [];
  let fresh: Message[] = [];
  let owed = 0;
  let hasYielded = false;
  for await (const message of messages) {
    if (message.kind === KIND.schema) {
      if (fresh.length > 0) yield [...repeated, ...fresh];
      [repeated, fresh, owed] = [[message], [], LEAST_GROUP_BYTES];
      continue;
    }
    if (repeated.length === 0) break;
    fresh.push(message);
    owed -= message.bytes.length;
    if (owed > 0 || message.kind !== KIND.records) continue;
    yield [...repeated, ...fresh];
    hasYielded = true;
    repeated = inForce([...repeated, ...fresh]);
    [fresh, owed] = [[], Math.max(LEAST_GROUP_BYTES, sizeOf(repeated))];
  }
  if (repeated.length === 0) throw new RangeError("it has no schema");
  if (fresh.length > 0 || !hasYielded) yield [...repeated, ...fresh];
}

/** The schema, and each dictionary from its latest replacement on. */
function inForce(messages: readonly Message[]): Message[] {
  const starts = new Map(messages.flatMap(({ id, isDelta }, index) => (isDelta === false ? [[id, index]] : [])));
  return messages.filter(({ kind, id }, index) => kind !== KIND.records && index >= (starts.get(id) ?? 0));
}

/** flechette's codecs are shared with the application, so ours are there only for the length of this call. */
function decode(messages: readonly Message[]): ArrowData {
  type Codec = Parameters<typeof setCompressionCodec>[1];
  const before = DECOMPRESSORS.map(([type]) => [type, getCompressionCodec(type)] as const);
  for (const [type, decode] of DECOMPRESSORS) setCompressionCodec(type, { decode } as Codec);
  try {
    return tableFromIPC(
      messages.map(({ bytes }) => bytes),
      { useBigInt: true, useDate: true },
    );
  } finally {
    for (const [type, codec] of before) setCompressionCodec(type, codec as Codec);
  }
}
