// One column chunk, a page at a time. hyparquet parses the headers and undoes the encodings.
import { crc32 } from "node:zlib";
import type { ColumnMetaData, DecodedArray, RowGroup, SchemaElement } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { readDataPage, readDataPageV2 } from "hyparquet/src/datapage.js";
import { readPlain } from "hyparquet/src/plain.js";
import type { DiskFile } from "../bytes/disk-file.js";
import { decompress } from "../columnar/decompress.js";
import { ReadAhead } from "../columnar/read-ahead.js";
import type { Leaf } from "./columns.js";

type PageHeader = ReturnType<typeof parquetHeader>;
type Decoder = Parameters<typeof readDataPage>[2];

const USUAL_HEADER_BYTES = 1024;
const LONGEST_HEADER = 2 ** 24;
const MAGIC_BYTES = 4;

export interface Page {
  /** Empty or absent where they say nothing. */
  readonly definitionLevels?: number[];
  readonly repetitionLevels: number[];
  /** Without the nulls. */
  readonly values: ArrayLike<unknown>;
}

export interface Chunk {
  readonly start: number;
  readonly codec: string;
  readonly valueCount: number;
  readonly metadata: ColumnMetaData;
}

export function chunkOf(group: RowGroup, leaf: Leaf): Chunk {
  const { meta_data: metadata, file_path: path, crypto_metadata: crypto } = group.columns[leaf.chunk] ?? {};
  if (crypto) throw new RangeError("a column is encrypted");
  if (path) throw new RangeError("its columns are in other files");
  if (metadata === undefined) throw new RangeError("a row group lacks a column");
  // Writers put 0, or the first data page's own place, where there is no dictionary.
  const starts = [metadata.dictionary_page_offset, metadata.data_page_offset].map(Number);
  const start = Math.min(...starts.filter((offset) => offset >= MAGIC_BYTES));
  return { start, codec: metadata.codec, valueCount: Number(metadata.num_values), metadata };
}

/** The header at `start`, whose length only parsing it tells, and where its page begins. */
async function headerAt(reader: ReadAhead, start: number, fileSize: number): Promise<[PageHeader, number]> {
  for (let size = USUAL_HEADER_BYTES; ; size *= 4) {
    const bytes = await reader.slice(start, Math.min(start + size, fileSize));
    const cursor = { view: viewOf(bytes), offset: 0 };
    try {
      return [parquetHeader(cursor), start + cursor.offset];
    } catch (error) {
      if (bytes.length < size || size >= LONGEST_HEADER) throw error;
    }
  }
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** `convert` makes cells of stored values, and sees a dictionary's only once. */
export async function* readPages(
  disk: DiskFile,
  leaf: Leaf,
  { start, codec, valueCount }: Chunk,
  convert: (stored: DecodedArray) => ArrayLike<unknown>,
): AsyncGenerator<Page, void> {
  const reader = new ReadAhead(disk);
  const { type = "BYTE_ARRAY", type_length: width } = storedAs(leaf);
  let dictionary: ArrayLike<unknown> = [];
  for (let at = start, left = valueCount; left > 0; ) {
    const [header, pageStart] = await headerAt(reader, at, disk.size);
    at = pageStart + header.compressed_page_size;
    // A copy, because hyparquet reads on past the end of a view.
    const bytes = (await reader.slice(pageStart, at)).slice();
    if (header.crc !== undefined && crc32(bytes) !== header.crc >>> 0)
      throw new RangeError("a page's checksum is wrong");
    if (header.dictionary_page_header) {
      const view = viewOf(decompress(codec, bytes, header.uncompressed_page_size));
      const count = header.dictionary_page_header.num_values;
      if (count > 8 * view.byteLength) throw new RangeError("a dictionary is too short for its values");
      dictionary = convert(readPlain({ view, offset: 0 }, type, count, width));
    }
    const { num_values: count = 0, encoding } = header.data_page_header ?? header.data_page_header_v2 ?? {};
    if (count < 0 || count > left) throw new RangeError("a page has an impossible number of values");
    if (count === 0) continue;
    left -= count;
    const { dataPage, ...levels } = decodePage(header, bytes, leaf, codec);
    yield { ...levels, values: encoding?.endsWith("_DICTIONARY") ? lookUp(dataPage, dictionary) : convert(dataPage) };
  }
}

/** hyparquet loses the day of an INT96 whose time is negative, so it is asked for the bytes. */
const storedAs = ({ element }: Leaf): SchemaElement =>
  element.type === "INT96" ? { ...element, type: "FIXED_LEN_BYTE_ARRAY", type_length: 12 } : element;

function decodePage(header: PageHeader, bytes: Uint8Array, leaf: Leaf, codec: string) {
  const element = storedAs(leaf);
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  // DuckDB takes the differences of 32-bit numbers in 64 bits, of which hyparquet would drop the 33rd.
  const type = (first ?? second)?.encoding === "DELTA_BINARY_PACKED" ? "INT64" : element.type;
  const compressors = { [codec]: (page: Uint8Array, length: number) => decompress(codec, page, length) };
  const decoder = { type, element, schemaPath: leaf.path, codec, compressors } as Decoder;
  if (first === undefined) return readDataPageV2(bytes, header, decoder);
  return readDataPage(decompress(codec, bytes, size), first, decoder);
}

function lookUp(codes: DecodedArray, dictionary: ArrayLike<unknown>): unknown[] {
  return Array.from(codes as ArrayLike<number>, (code) => {
    if (!(code >= 0 && code < dictionary.length)) throw new RangeError("an index points outside its dictionary");
    return dictionary[code];
  });
}
