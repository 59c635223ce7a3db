import type { Command } from "commander";
import * as z from "zod";
import { wholeNumber } from "../../chain/schemas.js";
import { startExplorer } from "../../explorer/server.js";
import { NO_LOG } from "../../service/log.js";
import { addChainOptions, configOf, readClientOf } from "../chain-options.js";
import { parseOptions } from "../options.js";
import { addExample } from "../output.js";
import { runService } from "../run-service.js";

const flagsSchema = z.object({ port: wholeNumber(0, 65535), desk: z.boolean().default(false), chain: z.boolean() });

export function define(command: Command): void {
  command
    .option("--port <port>", "the page's port on 127.0.0.1; 0 takes a free one", "8580")
    .option("--desk", "also serve the desk, which takes files and prepares transactions for a wallet")
    .option("--no-chain", "serve only the desk's check of a scan against a reference, which needs no chain");
  addChainOptions(command).action(run);
  addExample(
    command,
    "explorer --data ./chain",
    "explorer --desk",
    "explorer --no-chain",
    "explorer --rpc URL --registry ADDRESS --ipfs http://127.0.0.1:5001",
  );
}

async function run(_flags: unknown, command: Command): Promise<void> {
  const { port, desk, chain } = parseOptions(command, flagsSchema);
  const client = chain ? await readClientOf(command) : undefined;
  await runService(command, await configOf(command), NO_LOG, async () => {
    const { url, stop } = await startExplorer({ client, port, desk: desk || !chain });
    return { services: [], result: { url }, text: `Explorer: ${url}`, stop };
  });
}
