// Throwaway database servers, reached only through a socket in their own folder.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { vi } from "vitest";
import { lacks } from "../support/optional.js";

const VERSIONS = "/usr/lib/postgresql";
const postgresBin = existsSync(VERSIONS) ? join(VERSIONS, readdirSync(VERSIONS).at(-1), "bin") : VERSIONS;
const MARIADB = "/usr/sbin/mariadbd";

export const lacksPostgres = () => lacks("postgresql", existsSync(join(postgresBin, "initdb")));
export const lacksMariadb = () => lacks("mariadb-server-core", existsSync(MARIADB));

/** Neither server runs as root. */
const NOBODY = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};

async function start(commandIn, connect) {
  const folder = mkdtempSync(join(tmpdir(), "rowfeed-db-"));
  if (NOBODY.uid) chownSync(folder, NOBODY.uid, NOBODY.gid);
  const options = { ...NOBODY, cwd: folder, stdio: "ignore" };
  const [program, ...args] = commandIn(folder, options);
  const server = spawn(program, args, options);
  const exited = once(server, "exit");
  async function stop() {
    server.kill("SIGQUIT");
    await exited;
    rmSync(folder, { recursive: true });
  }
  try {
    return { folder, stop, client: await vi.waitFor(() => connect(folder), { timeout: 60_000, interval: 200 }) };
  } catch (error) {
    await stop();
    throw error;
  }
}

export const startPostgres = (connect) =>
  start((folder, options) => {
    execFileSync(
      join(postgresBin, "initdb"),
      ["data", "-U", "test", "-E", "UTF8", "--no-locale", "--no-sync"],
      options,
    );
    return [join(postgresBin, "postgres"), "-D", "data", "-k", folder, "-c", "listen_addresses=", "-F"];
  }, connect);

export const startMariadb = (connect) =>
  start(
    (folder) => [
      MARIADB,
      "--no-defaults",
      `--datadir=${folder}`,
      `--socket=${folder}/socket`,
      "--skip-networking",
      "--skip-grant-tables",
      "--skip-innodb",
      "--default-storage-engine=MyISAM",
    ],
    connect,
  );
