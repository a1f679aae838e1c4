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
  /** What `gather` did not store: each value, and its field. */
  readonly others: unknown[];
  readonly otherFields: Int32Array;

  constructor(headers: RowView["headers"], slots: readonly (ColumnSlot | undefined)[], width: number) {
    this.headers = headers;
    this.slots = slots;
    this.numberColumns = new Int32Array(slots.length);
    this.isComplete = slots.filter((slot) => slot !== undefined).length === width;
    this.others = new Array(slots.length).fill(null);
    this.otherFields = new Int32Array(slots.length);
    this.refresh();
  }

  /**
   * Takes the values of a plain object, if it has exactly these keys in this order: its numbers into the row of cells at
   * `start`, and the rest into `others`. Gives their count, or else -1. V8 makes this loop very fast.
   */
  gather(row: object, cells: Float64Array, start: number): number {
    const { headers, numberColumns, others, otherFields } = this;
    let field = 0;
    let count = 0;
    for (const key in row) {
      if (key !== headers[field]) return -1;
      const value = (row as Record<string, unknown>)[key];
      const column = numberColumns[field];
      if (typeof value === "number" && column >= 0) {
        cells[start + column] = value;
      } else {
        others[count] = value;
        otherFields[count++] = field;
      }
      field++;
    }
    return field === headers.length ? count : -1;
  }

  refresh(): void {
    this.slots.forEach((slot, field) => {
      this.numberColumns[field] = slot?.takes === "number" ? slot.index : -1;
    });
  }
}
