// The same package through require().
import assert = require("node:assert/strict");
import fs = require("node:fs");
import rowfeed = require("rowfeed");

assert.match(fs.readFileSync(require.resolve("rowfeed/rowfeed.h"), "utf8"), /rowfeed_get_learner/);
rowfeed.concat(["a", "é"]).then((buffer) => assert.equal(buffer.byteLength, 3));
