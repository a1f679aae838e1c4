// Joins the command line into one CommonJS file. Loading its 150 modules one by one takes longer than a small job.
import { buildSync } from "esbuild";
import { root } from "./tools.mjs";

buildSync({
  absWorkingDir: root,
  entryPoints: ["src/cli/main.ts"],
  // As deep as the modules that find the addon and package.json from their own place.
  outfile: "dist/cli/rowfeed.cjs",
  bundle: true,
  packages: "external",
  platform: "node",
  target: "node20.19",
  // In this format each module, Node's own included, is still loaded only when a command needs it.
  format: "cjs",
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "bundleUrl" },
  banner: { js: '"use strict";const bundleUrl=require("node:url").pathToFileURL(__filename).href;' },
  // Names are kept, so that a stack trace still reads.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
});
