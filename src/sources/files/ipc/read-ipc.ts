import type { ArrowArray } from "../../arrow/arrays.js";
import { CellReaders } from "../../arrow/cells.js";
import { batchSegments, emptySegment } from "../../arrow/convert.js";
import type { ColumnSegment } from "../../segment.js";
import { randomAccess } from "../bytes/spool.js";
import type { OpenFile } from "../open-file.js";
import { loadArray } from "./load-array.js";
import { FILE_MAGIC, fileMessages, KIND, type Message, savedMessages, streamMessages } from "./messages.js";
import { IpcTable } from "./table.js";

/** Arrow's file format (Feather 2) or stream format, a record batch at a time. */
export async function* readIpc(file: OpenFile): AsyncGenerator<ColumnSegment> {
  const readers = new CellReaders(file.request.keepsNested);
  let table: IpcTable | undefined;
  let hasRows = false;
  for await (const message of await messagesOf(file)) {
    if (message.kind === KIND.schema) table = new IpcTable(message, file);
    else if (table === undefined) break;
    else if (message.kind === KIND.dictionary) await table.addDictionary(message);
    else if (message.kind === KIND.records) {
      const batch = table.layoutOf(message);
      hasRows ||= batch.length > 0;
      const arrays: (ArrowArray | undefined)[] = [];
      for (const [column, layout] of batch.arrays.entries()) {
        arrays.push(table.wanted[column] ? await loadArray(batch, layout, table.dictionaries) : undefined);
      }
      yield* batchSegments({ fields: table.fields, length: batch.length, arrays }, readers, file.name);
    }
    await file.run.checkpoint();
  }
  if (table === undefined) throw new RangeError("it has no schema");
  if (!hasRows) yield emptySegment(table.fields, file.name);
}

async function messagesOf(file: OpenFile): Promise<AsyncIterable<Message>> {
  const isFile = (await file.bytes.peek(FILE_MAGIC.length)).toString("latin1") === FILE_MAGIC;
  if (isFile) return fileMessages(await randomAccess(file));
  return file.disk ? savedMessages(file.disk) : streamMessages(file.bytes);
}
