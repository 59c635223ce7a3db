// The tasks that hardhat.config.ts adds. Each hands its work to Vitest or to the command line.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { TASK_COMPILE, TASK_TEST } from "hardhat/builtin-tasks/task-names";
import { scope, task } from "hardhat/config";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { deploymentFolder, runFacetproof, runNode } from "./run";

interface TestArguments {
  readonly testFiles: string[];
  readonly noCompile: boolean;
  readonly bail: boolean;
  readonly grep?: string;
}

task(TASK_TEST, "Runs the contract tests").setAction(
  async ({ testFiles, noCompile, bail, grep }: TestArguments, hardhat) => {
    if (!noCompile) await hardhat.run(TASK_COMPILE, { quiet: true });
    const filters = [...(bail ? ["--bail=1"] : []), ...(grep ? [`--testNamePattern=${grep}`] : [])];
    const files = testFiles.map((file) => resolve(file));
    await runNode(hardhat, ["node_modules/vitest/vitest.mjs", "run", "--project=contracts", ...filters, ...files]);
  },
);

type Flags = Record<string, string | boolean | undefined>;

// In a scope, because Hardhat's toolbox has a task named verify.
const facetproof = scope("facetproof", "Registers and verifies stones");

function command(name: string, description: string) {
  return facetproof
    .task(name, description)
    .addOptionalParam("data", "The data folder (default: the network's under deployments/, or else that of dev)")
    .addFlag("json", "Print one JSON object");
}

function run(hardhat: HardhatRuntimeEnvironment, name: string, operands: string[], { data, ...flags }: Flags) {
  const deployed = deploymentFolder(hardhat);
  const isDeployed = existsSync(join(deployed, "deployment.json"));
  // Falling back to dev's folder would send the transaction to another chain than the one named.
  if (data === undefined && !isDeployed && !["hardhat", "localhost"].includes(hardhat.network.name)) {
    throw new Error(`Nothing is deployed on ${hardhat.network.name}. Run scripts/deploy.ts there, or give --data.`);
  }
  const folder = typeof data === "string" ? resolve(data) : isDeployed && deployed;
  const options = Object.entries<Flags[string]>({ ...flags, data: folder })
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([flag, value]) => (value === true ? `--${flag}` : `--${flag}=${value}`));
  return runFacetproof(hardhat, [name, ...options, ...operands]);
}

command("register", "Registers a stone")
  .addPositionalParam("reference", "The stone's mesh, design or point cloud")
  .addOptionalParam("label", "What to call it")
  .addOptionalParam("origin", "Where it comes from")
  .addOptionalParam("as", "The dev account that signs, on a local chain")
  .setAction(({ reference, ...flags }, hardhat) => run(hardhat, "register", [resolve(reference)], flags));

command("verify", "Has a scan of a stone verified, and waits for the report")
  .addPositionalParam("stone", "The stone's number")
  .addPositionalParam("scan", "The scan's file")
  .addOptionalParam("as", "The dev account that signs, on a local chain")
  .setAction(({ stone, scan, ...flags }, hardhat) => run(hardhat, "verify", [stone, resolve(scan)], flags));

command("history", "Shows the history of a stone, or of all")
  .addOptionalPositionalParam("stone", "The stone's number")
  .setAction(({ stone, ...flags }, hardhat) => run(hardhat, "history", stone === undefined ? [] : [stone], flags));
