import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { openChain } from "../../oracle/chain/provider.js";
import { builtFile } from "../../oracle/service/built-file.js";
import { freePort } from "./free-port.js";
import { until } from "./until.js";

const PLATFORM = `${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
const ANVIL = join(builtFile("oracle"), `../../test/integration/node_modules/@foundry-rs/anvil-${PLATFORM}/bin/anvil`);
/** Loading a large state takes minutes. */
const START_MS = 600_000;

export interface Anvil {
  readonly rpc: string;
  readonly pid: number | undefined;
  signal(signal: NodeJS.Signals): void;
  /** Only SIGTERM lets it write its state. */
  stop(signal?: "SIGKILL" | "SIGTERM"): Promise<void>;
}

/** A real Anvil chain on loopback, with as many funded accounts as Hardhat has. Its port is a free one unless given. */
export async function startAnvil(...flags: string[]): Promise<Anvil> {
  if (!existsSync(ANVIL)) throw new Error("Anvil is not installed. Run scripts/install-integration.sh.");
  const all = flags.includes("--port") ? flags : [...flags, "--port", await freePort()];
  const accounts = flags.includes("--accounts") ? [] : ["--accounts", "20"];
  const anvil = spawn(ANVIL, ["--host", "127.0.0.1", "--quiet", ...accounts, ...all], {
    stdio: ["ignore", "ignore", "inherit"],
  });
  const ended = once(anvil, "exit");
  const rpc = `http://127.0.0.1:${all[all.indexOf("--port") + 1]}`;
  const answers = () => {
    if (anvil.exitCode !== null) throw new Error("Anvil ended before it listened.");
    return openChain(rpc).catch(() => undefined);
  };
  await until("Anvil answers", answers, START_MS);
  async function stop(signal: NodeJS.Signals = "SIGKILL"): Promise<void> {
    anvil.kill(signal);
    await ended;
  }
  return { rpc, pid: anvil.pid, signal: (signal) => anvil.kill(signal), stop };
}
