// A user's program. The install check type-checks it against the installed package, and runs it.
import { fromFile, type Row, RowfeedError, Table, train } from "rowfeed";

const table = await Table.from(fromFile("penguins.csv"));
const first: Row | null = table.get(0);
const model = await train(table, { target: "species" });
const { errorRate } = await model.evaluate(table);
if (first === null || errorRate === undefined || errorRate > 0.1) throw new Error(`The error rate is ${errorRate}.`);

// @ts-expect-error A target is a name. If the types had decayed to `any`, this would pass.
const refusal = await train(table, { target: [] }).catch((error: unknown) => error);
if (!(refusal instanceof RowfeedError)) throw new Error("A wrong option was accepted.");
