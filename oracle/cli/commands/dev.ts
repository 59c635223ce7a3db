import type { Command } from "commander";
import * as z from "zod";
import type { ReadClient } from "../../chain/client.js";
import { httpUrlSchema, wholeNumber } from "../../chain/schemas.js";
import { type Dev, startDev } from "../../service/dev.js";
import { createLog } from "../../service/log.js";
import { DEFAULT_DATA } from "../../settings/config.js";
import { MAX_DEV_ORACLES } from "../../settings/dev-accounts.js";
import { feeSchema } from "../arguments.js";
import { configOf } from "../chain-options.js";
import { CONFIG_FLAG, parseOptions } from "../options.js";
import { addExample } from "../output.js";
import { addServiceOptions, runService } from "../run-service.js";

const flagsSchema = z.object({
  port: wholeNumber(0, 65535),
  node: httpUrlSchema.optional(),
  explorerPort: wholeNumber(0, 65535).default(0),
  fee: feeSchema.optional(),
  oracles: wholeNumber(0, MAX_DEV_ORACLES).optional(),
});

export function define(command: Command): void {
  command
    .option("--data <dir>", `the folder that keeps the chain and the evidence (default: ${DEFAULT_DATA})`)
    .option("--port <port>", "the chain's JSON-RPC port on 127.0.0.1; 0 takes a free one", "8545")
    .option("--node <url>", "run on this local node, which keeps its own state, and not on the built-in chain")
    .option("--explorer-port <port>", "the explorer's port (default: a free one)")
    .option("--oracles <count>", "oracle nodes, a majority being the quorum; 0 runs none (default: as before, or 1)")
    .option("--fee <ether>", "what a request pays to the oracles (default: as before, or 0)")
    .option("--ipfs <url>", "keep evidence on the IPFS node with this RPC API")
    .option("--queue <url>", "leave the matching to workers on this Redis server")
    .option(...CONFIG_FLAG);
  addExample(
    addServiceOptions(command),
    "dev",
    "dev --data ./chain --port 8545 --oracles 3",
    "dev --data ./chain --node http://127.0.0.1:8545",
  );
  command.action(async () => {
    const { port, node, explorerPort, oracles, fee: feeWei } = parseOptions(command, flagsSchema);
    const config = await configOf(command);
    const { data: dataDir, ipfs, queue, threads } = config;
    const log = createLog(config.logLevel);
    const startExplorer = async (client: ReadClient) =>
      (await import("../../explorer/server.js")).startExplorer({
        client,
        port: explorerPort,
        portFlag: "--explorer-port",
        desk: true,
      });
    await runService(command, config, log, async () => {
      const dev = await startDev({ dataDir, port, node, oracles, feeWei, ipfs, queue, threads, log, startExplorer });
      const addresses = dev.oracles.map(({ address }) => address);
      const result = { ...dev.deployment, data: dataDir, oracles: addresses, warnings: dev.warnings };
      return { services: dev.oracles, result, text: textOf(dev, dataDir), stop: dev.stop };
    });
  });
}

function textOf({ deployment, oracles, warnings }: Dev, dataDir: string): string {
  return [
    `Chain:     ${deployment.rpc} (chain ${deployment.chainId})`,
    `Registry:  ${deployment.registry}`,
    `Oracles:   ${oracles.length} running`,
    `Explorer:  ${deployment.explorer}`,
    `Desk:      ${deployment.explorer}/#/desk`,
    ...warnings.map((text) => `Warning:   ${text}`),
    `Ready. Give other commands --data ${dataDir}`,
  ].join("\n");
}
