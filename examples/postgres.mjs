// Trains on a PostgreSQL query, row by row through a cursor. It needs `npm install pg pg-query-stream`.
// Usage: PGHOST=… PGDATABASE=… node postgres.mjs "SELECT * FROM orders" TARGET
import pg from "pg";
import QueryStream from "pg-query-stream";
import { train } from "rowfeed";

const [query, target] = process.argv.slice(2);

// By default pg makes a DATE, and a TIMESTAMP with no zone, into a Date in this machine's zone. Their text is exact.
for (const type of ["DATE", "TIMESTAMP"]) pg.types.setTypeParser(pg.types.builtins[type], String);

const client = new pg.Client();
await client.connect();
try {
  const rows = client.query(new QueryStream(query, [], { batchSize: 10_000 }));
  const model = await train(rows, { target, flatten: true }); // JSONB and arrays become columns
  console.log(model.summary());
} finally {
  await client.end();
}
