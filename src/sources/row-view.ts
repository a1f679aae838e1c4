/** A row's names and values, uncopied. Rows that share one `headers` array are matched to columns only once. */
export interface RowView {
  readonly headers: readonly (string | null)[];
  readonly fields: readonly unknown[];
}

/** The method through which the pipeline reads a Row. It returns undefined for a header row, which holds no data. */
export const ROW_VIEW: unique symbol = Symbol.for("rowfeed.rowView");

export interface Viewable {
  [ROW_VIEW](): RowView | undefined;
}
