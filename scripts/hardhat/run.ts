import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import type { HardhatRuntimeEnvironment } from "hardhat/types";

/** Runs a Node script in the project's root, on this terminal. Its exit status becomes this process's. */
export async function runNode(hardhat: HardhatRuntimeEnvironment, words: string[], env = process.env): Promise<void> {
  const child = spawn(process.execPath, words, { cwd: hardhat.config.paths.root, env, stdio: "inherit" });
  const [status] = await once(child, "close");
  process.exitCode = status ?? 2;
}

/** Runs the built command line, with the network's first private key if it lists any and no other is set. */
export function runFacetproof(hardhat: HardhatRuntimeEnvironment, words: string[]): Promise<void> {
  const { accounts } = hardhat.network.config;
  const [key] = Array.isArray(accounts) ? accounts : [];
  const env = typeof key === "string" ? { FACETPROOF_KEY: key, ...process.env } : process.env;
  return runNode(hardhat, ["dist/oracle/cli/main.cjs", ...words], env);
}

/** The data folder of what scripts/deploy.ts put on the chosen network. */
export function deploymentFolder({ config, network }: HardhatRuntimeEnvironment): string {
  return join(config.paths.root, "deployments", network.name);
}
