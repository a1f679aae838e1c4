import type { DecimalMark } from "../../schema/schema.js";
import type { FileFormat } from "./options.js";

/** How one file was read, as plain JSON data. A name that is also an option of `fromFile` means the same. */
export interface FileLayout {
  readonly file: string;
  readonly format: FileFormat;
  readonly compression?: "gzip";
  /** Of text. It is final once the whole file has been read. */
  readonly encoding?: string;
  readonly byteOrderMark?: boolean;
  /** The first one in delimited text. Kinds may be mixed. */
  readonly lineEnd?: "LF" | "CRLF" | "CR";
  readonly separator?: string;
  readonly quote?: string;
  /** Set if there is one. It is final once the whole file has been read. */
  readonly escape?: string;
  readonly header?: boolean;
  readonly skipLines?: number;
  readonly trim?: boolean;
  readonly trailingSeparator?: boolean;
  /** The mark that the first rows' numbers use, where they show one. */
  readonly decimal?: DecimalMark;
  readonly names?: string;
}
