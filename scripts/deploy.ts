// npx hardhat run scripts/deploy.ts [--network NAME]
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import hardhat from "hardhat";
import { TASK_NODE_CREATE_SERVER } from "hardhat/builtin-tasks/task-names";
import type { JsonRpcServer } from "hardhat/types";
import { deploymentFolder, runFacetproof } from "./hardhat/run";

/** Flags of "facetproof deploy", such as `"--oracle", "0x..."` or `"--fee", "0.001"`. */
const TERMS: string[] = [];

const deploy = (rpc: string, data: string) =>
  runFacetproof(hardhat, ["deploy", "--rpc", rpc, "--data", data, ...TERMS]);

async function deployInProcess(): Promise<void> {
  const { provider } = hardhat.network;
  const server: JsonRpcServer = await hardhat.run(TASK_NODE_CREATE_SERVER, {
    hostname: "127.0.0.1",
    port: 0,
    provider,
  });
  const { port } = await server.listen();
  const data = await mkdtemp(join(tmpdir(), "facetproof-"));
  try {
    await deploy(`http://127.0.0.1:${port}`, data);
    console.log("That chain and that folder end with this script. For a deployment that lasts, add --network.");
  } finally {
    await Promise.all([server.close(), rm(data, { recursive: true })]);
  }
}

async function main(): Promise<void> {
  const { config, name } = hardhat.network;
  if (!("url" in config)) return deployInProcess();
  const data = deploymentFolder(hardhat);
  // A local node forgets its chain when it stops. Any other network's record is never written over.
  if (name === "localhost") await rm(join(data, "deployment.json"), { force: true });
  await deploy(config.url, data);
}

main().catch((error) => {
  console.error(error);
  process.exitCode = 2;
});
