import type { Command } from "commander";
import { InputError } from "../../errors.js";
import { MATCHER_VERSION } from "../../evidence/report.js";
import { createLog } from "../../service/log.js";
import { redisName } from "../../service/queue/redis-protocol.js";
import { startWorker } from "../../service/worker.js";
import { loadConfig } from "../../settings/config.js";
import { CONFIG_FLAG } from "../options.js";
import { addExample } from "../output.js";
import { addServiceOptions, runService } from "../run-service.js";

export function define(command: Command): void {
  command.option("--queue <url>", "the Redis server that the oracle node uses").option(...CONFIG_FLAG);
  addExample(addServiceOptions(command), "worker --queue redis://127.0.0.1:6379 --threads 8");
  command.action(async () => {
    const config = await loadConfig(command.optsWithGlobals());
    const { queue, threads } = config;
    if (queue === undefined) throw new InputError("A worker needs a queue. Give --queue redis://HOST:PORT.");
    const log = createLog(config.logLevel);
    await runService(command, config, log, async () => {
      const worker = startWorker({ queue, threads, log });
      const text = `Taking tasks for matcher ${MATCHER_VERSION} from ${redisName(queue)}.`;
      return { services: [worker], result: { matcherVersion: MATCHER_VERSION }, text, stop: worker.stop };
    });
  });
}
