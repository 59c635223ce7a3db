import type { Command } from "commander";
import { isLocalChain } from "../../chain/networks.js";
import { createLog } from "../../service/log.js";
import { startOracle } from "../../service/oracle/node.js";
import { chosenTiming } from "../../service/timing.js";
import { addSendingOptions, configOf } from "../chain-options.js";
import { addExample } from "../output.js";
import { addServiceOptions, runService } from "../run-service.js";
import { serviceClient } from "../service-client.js";

export function define(command: Command): void {
  addServiceOptions(addSendingOptions(command))
    .optionsGroup("Running:")
    .option("--queue <url>", "leave the matching to workers on this Redis server (default: match on threads)")
    .option("--concurrency <count>", "requests to work on at once (default: 32)")
    .option("--poll <seconds>", "the pause between looks at the chain (default: 12; local: 0.15)")
    .option("--patience <seconds>", "how long evidence must stay missing to be inconclusive (default: 300; local: 10)")
    .optionsGroup("Options:");
  addExample(
    command,
    "oracle --keystore oracle.json --ipfs http://127.0.0.1:5001 --metrics-port 9464",
    "oracle --data ./chain --as oracle1 --queue redis://127.0.0.1:6379",
  );
  command.action(async () => {
    const config = await configOf(command);
    const { queue, threads, concurrency } = config;
    const log = createLog(config.logLevel);
    const client = await serviceClient(config, "oracle1", log);
    const { registry, chainId, ipfs } = client.deployment;
    if (ipfs === undefined && !isLocalChain(client.deployment)) {
      log.warn("no --ipfs: evidence that is not in the data folder's store will be reported as missing");
    }
    await runService(command, config, log, async () => {
      const node = await startOracle({ client, queue, threads, concurrency, timing: chosenTiming(config), log });
      const oracle = client.signer.address;
      const text = `Oracle ${oracle} is answering for registry ${registry} on chain ${chainId}.`;
      return { services: [node], result: { oracle, registry, chainId }, text, stop: node.stop };
    });
  });
}
