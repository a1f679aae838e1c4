// Building the addon, and the prebuild that spares users from building it.
import { copyFileSync, existsSync, mkdirSync, realpathSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname, join } from "node:path";
import { dependencyCommand, root, run, succeeds } from "./tools.mjs";

// src/native/addon.ts looks in the same two places.
const BUILT = join(root, "build/Release/rowfeed.node");
const PREBUILT = join(root, `prebuilds/${process.platform}-${process.arch}/rowfeed.node`);

const JOBS = String(availableParallelism());
const NEEDS =
  "Building rowfeed needs a C++17 compiler, make, and either CMake 3.15 or Python 3.\n" +
  "On Debian and Ubuntu: apt-get install g++ make cmake";

/** Tried in a process of its own, because a binary made for another system can crash the one that loads it. */
export function prebuildLoads() {
  const load = [process.execPath, "--eval", "require(process.argv[1])", PREBUILT];
  return existsSync(PREBUILT) && succeeds(load, { stdio: "ignore" });
}

/** Compiles what has changed, with cmake-js or, where CMake is absent or unusable, with node-gyp. */
export function buildAddon() {
  const cmakeJs = [...dependencyCommand("cmake-js"), "--log-level", "error"];
  if (configureCMake(cmakeJs)) {
    run([...cmakeJs, "build", "--parallel", JOBS], NEEDS);
    return;
  }
  console.error("rowfeed: CMake is not usable here, so node-gyp builds the addon.");
  const bundled = process.env.npm_config_node_gyp;
  const nodeGyp = bundled === undefined ? ["node-gyp"] : [process.execPath, bundled];
  run([...nodeGyp, "configure", "build", "--jobs", JOBS, "--loglevel", "error", ...ownHeaders()], NEEDS);
}

/** Spares node-gyp a download, which fails offline, where the running Node came with its headers. */
function ownHeaders() {
  const prefix = dirname(dirname(realpathSync(process.execPath)));
  const usable = !process.env.npm_config_nodedir && existsSync(join(prefix, "include/node/common.gypi"));
  return usable ? [`--nodedir=${prefix}`] : [];
}

function configureCMake(cmakeJs) {
  if (!succeeds(["cmake", "--version"], { stdio: "ignore" })) return false;
  const configure = [...cmakeJs, "configure"];
  if (succeeds(configure, { stdio: "ignore" })) return true;
  // The folder may be left from another path, compiler or generator.
  rmSync(join(root, "build"), { recursive: true, force: true });
  return succeeds(configure);
}

/** Puts the addon where `npm pack` takes it along, beside any prebuilds for other platforms. */
export function makePrebuild() {
  buildAddon();
  mkdirSync(dirname(PREBUILT), { recursive: true });
  copyFileSync(BUILT, PREBUILT);
  return PREBUILT;
}
