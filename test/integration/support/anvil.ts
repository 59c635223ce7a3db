import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const PLATFORM = `${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
const ANVIL = fileURLToPath(new URL(`../node_modules/@foundry-rs/anvil-${PLATFORM}/bin/anvil`, import.meta.url));

/** A real Anvil chain on a free port of loopback, with as many funded accounts as Hardhat has. */
export async function startAnvil(...flags: string[]): Promise<{ rpc: string; stop(): Promise<void> }> {
  const anvil = spawn(ANVIL, ["--host", "127.0.0.1", "--port", "0", "--accounts", "20", ...flags], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const rpc = await new Promise<string>((resolve, reject) => {
    anvil.on("error", reject).on("exit", () => reject(new Error("Anvil ended before it listened.")));
    createInterface({ input: anvil.stdout }).on("line", (line) => {
      const address = /^Listening on (\S+)/.exec(line);
      if (address) resolve(`http://${address[1]}`);
    });
  });
  async function stop(): Promise<void> {
    if (anvil.kill("SIGKILL")) await once(anvil, "exit");
  }
  return { rpc, stop };
}
