import type { Column, DecimalMark } from "./schema.js";

/** What the start of a delimited file says of its decimal mark. */
export interface FileMark {
  readonly mark?: DecimalMark;
  /** Without one, `mark` is only the one to try first. Commas separate fields only where they do not mark decimals. */
  readonly evidence?: "numbers" | "separator";
}

export const otherMark = (mark: DecimalMark): DecimalMark => (mark === "." ? "," : ".");

/** All that one reading knows of decimal marks, and the order in which it counts. */
export class DecimalMarks {
  /** Of the current segment, if it is delimited text. */
  file: FileMark | undefined;
  /** The marks that some value, in any column, could only have been written with. */
  readonly shown = new Set<DecimalMark>();

  /** `given` is the user's choice. */
  constructor(readonly given: DecimalMark | undefined) {}

  /** The mark to try first on a column with these texts. Its own values may overrule it. */
  likely(saved: Column | undefined, texts: readonly string[] = []): DecimalMark {
    const { mark, evidence } = this.file ?? {};
    const hasQuotedCommas = evidence === "separator" && texts.some((text) => text.includes(","));
    const own = evidence === undefined || hasQuotedCommas ? undefined : mark;
    return this.given ?? own ?? saved?.decimal ?? mark ?? ".";
  }

  /** Whether each value is read alone. Rows that are read by a schema need have nothing to do with each other. */
  isPerValue(saved: Column | undefined): boolean {
    return this.given === undefined && saved !== undefined && this.file === undefined;
  }
}
