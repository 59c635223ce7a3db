import type { Command } from "commander";
import { createLog } from "../../service/log.js";
import { chosenTiming } from "../../service/timing.js";
import { startWatcher } from "../../service/watcher/watcher.js";
import { addSendingOptions, configOf } from "../chain-options.js";
import { addExample } from "../output.js";
import { addServiceOptions, runService } from "../run-service.js";
import { serviceClient } from "../service-client.js";

export function define(command: Command): void {
  addServiceOptions(addSendingOptions(command))
    .optionsGroup("Running:")
    .option("--poll <seconds>", "the pause between looks at the chain (default: 12; local: 0.15)")
    .optionsGroup("Options:");
  addExample(command, "watch --data ./chain", "watch --keystore watcher.json --ipfs http://127.0.0.1:5001");
  command.action(async () => {
    const config = await configOf(command);
    const log = createLog(config.logLevel);
    const client = await serviceClient(config, "watcher", log);
    if (client.contracts.protocol === 1) {
      log.warn(
        "this registry has protocol 1: false accepts are refuted by a point, but an appeal needs a new deployment",
      );
    }
    await runService(command, config, log, async () => {
      const service = await startWatcher({ client, threads: config.threads, timing: chosenTiming(config), log });
      const { registry, chainId } = client.deployment;
      const watcher = client.signer.address;
      const text = `Watching the reports of registry ${registry} on chain ${chainId}, as ${watcher}.`;
      return { services: [service], result: { watcher, registry, chainId }, text, stop: () => service.stop() };
    });
  });
}
