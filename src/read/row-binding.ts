import type { ColumnSlot } from "../schema/column-slot.js";
import type { RowView } from "../sources/row-view.js";

/** Which column each of a row's fields goes to, with what the inner loop needs of it close at hand. */
export class RowBinding {
  readonly headers: RowView["headers"];
  readonly slots: readonly (ColumnSlot | undefined)[];
  /** Set if the fields of no column are keys that came late: every field's name. */
  lateNames: readonly string[] | undefined;
  /** The column for a field's JavaScript number to be copied to, or -1. */
  readonly numberColumns: Int32Array;
  readonly isComplete: boolean;
  /** The values that `gather` found. */
  readonly gathered: unknown[];

  constructor(headers: RowView["headers"], slots: readonly (ColumnSlot | undefined)[], width: number) {
    this.headers = headers;
    this.slots = slots;
    this.numberColumns = new Int32Array(slots.length);
    this.isComplete = slots.filter((slot) => slot !== undefined).length === width;
    this.gathered = new Array(slots.length).fill(null);
    this.refresh();
  }

  /** Takes the values of a plain object, if it has exactly these keys in this order. V8 makes this loop very fast. */
  gather(row: unknown): boolean {
    if (typeof row !== "object" || row === null || Object.getPrototypeOf(row) !== Object.prototype) return false;
    const { headers, gathered } = this;
    let field = 0;
    for (const key in row) {
      if (key !== headers[field]) return false;
      gathered[field++] = (row as Record<string, unknown>)[key];
    }
    return field === headers.length;
  }

  refresh(): void {
    this.slots.forEach((slot, field) => {
      this.numberColumns[field] = slot?.takes === "number" ? slot.index : -1;
    });
  }
}
