// The cells of the target and weight columns, which a learner gets apart from the table, as doubles.
import { RowfeedError } from "../base/errors.js";
import type { Batch, BatchSource } from "../schema/batch.js";
import { columnIndex } from "../schema/schema.js";

export interface Outcomes {
  readonly targets: Float64Array;
  readonly weights: Float64Array | undefined;
}

export function joined<Values extends Float32Array | Float64Array>(
  parts: readonly Values[],
  Type: new (length: number) => Values,
): Values {
  const all = new Type(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

function weightsOf(batch: Batch, column: string): Float64Array {
  const weights = batch.column(columnIndex(batch.columns, column));
  const bad = weights.findIndex((weight) => !(weight >= 0 && weight < Number.POSITIVE_INFINITY));
  if (bad < 0) return weights;
  const found = Number.isNaN(weights[bad]) ? "missing" : weights[bad];
  const message = `A weight must be a finite number of at least 0, but is ${found}. Give the row 0 to leave it out.`;
  throw new RowfeedError("INVALID_DATA", message, { ...batch.place(bad), column });
}

/** Keeps the outcomes of one pass's batches. */
export class OutcomeCollector {
  readonly #targets: Float64Array[] = [];
  readonly #weights: Float64Array[] = [];

  constructor(readonly roles: Pick<BatchSource, "target" | "weight">) {}

  add(batch: Batch): void {
    const { target, weight } = this.roles;
    this.#targets.push(batch.column(columnIndex(batch.columns, target)));
    if (weight !== undefined) this.#weights.push(weightsOf(batch, weight));
  }

  finish(): Outcomes {
    const weights = this.roles.weight === undefined ? undefined : joined(this.#weights, Float64Array);
    return { targets: joined(this.#targets, Float64Array), weights };
  }
}
