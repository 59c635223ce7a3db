import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { base32upper } from "multiformats/bases/base32";
import { CID } from "multiformats/cid";

const INSTALLED = join(import.meta.dirname, "../kubo/bin");
/** By default Kubo dials public hosts. These leave it no peers, and put its ports on loopback. */
const ISOLATED = "test,autoconf-off,announce-off";

/** A real Kubo with a new repository, serving the RPC API. */
export async function startIpfsDaemon(settings = {}, ...flags) {
  const repo = mkdtempSync(join(tmpdir(), "facetproof-ipfs-"));
  const env = { PATH: `${process.env.PATH}${delimiter}${INSTALLED}`, IPFS_PATH: repo, IPFS_TELEMETRY: "off" };
  const run = (args, input?) => execFileSync("ipfs", args, { env, input, encoding: "utf8" }).trim();
  run(["init", `--profile=${ISOLATED}`]);
  for (const [key, value] of Object.entries(settings)) run(["config", "--json", key, JSON.stringify(value)]);
  const daemon = spawn("ipfs", ["daemon", ...flags], { env, stdio: ["ignore", "pipe", "inherit"] });
  const ended = once(daemon, "exit");
  const url = await addressOf(daemon);
  daemon.stdout.resume();

  /** Where the root is kept, and then each block that it links to. */
  const blockFiles = (cid) =>
    [cid, ...run(["refs", cid]).split("\n")].map((block) => {
      const key = base32upper.baseEncode(CID.parse(block).multihash.bytes);
      return join(repo, "blocks", key.slice(-3, -1), `${key}.data`);
    });

  async function stop(): Promise<void> {
    daemon.kill("SIGKILL");
    await ended;
    rmSync(repo, { recursive: true, force: true });
  }
  return {
    url,
    stop,
    blockFiles,
    /** As its operator would, with the node's own defaults for whatever the flags leave out. */
    addLoose: (bytes, ...flags) => run(["add", "--quieter", "--pin=false", "--cid-version=1", ...flags], bytes),
    collectGarbage: () => run(["repo", "gc"]),
  };
}

async function addressOf(daemon): Promise<string> {
  let port: string | undefined;
  for await (const line of createInterface({ input: daemon.stdout })) {
    port ??= /API server listening on \/ip4\/127\.0\.0\.1\/tcp\/(\d+)/.exec(line)?.[1];
    if (line.includes("Daemon is ready")) return `http://127.0.0.1:${port}`;
  }
  throw new Error("Kubo ended before it was ready.");
}
