import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Command } from "commander";
import * as z from "zod";
import { wholeNumber } from "../../chain/schemas.js";
import { seededRandom } from "../../geometry/random.js";
import { NO_LOG } from "../../service/log.js";
import { writeDeployment } from "../../settings/deployment.js";
import { Narrator } from "../demo/narrator.js";
import { Stage } from "../demo/stage.js";
import { PROLOGUE, tell } from "../demo/tell.js";
import { parseOptions } from "../options.js";
import { addExample, EXIT_STATUS, printMessage, printResult } from "../output.js";
import { runService } from "../run-service.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

const flagsSchema = z.object({
  keep: z.boolean().default(false),
  seed: wholeNumber(0, 0xffff_ffff),
  json: z.boolean().default(false),
});

export function define(command: Command): void {
  command
    .option("--keep", "leave the chain, its oracles and the explorer running until Ctrl-C")
    .option("--seed <number>", "another number gives other stones and scans", "1")
    .action(run);
  addExample(command, "demo", "demo --keep");
}

async function run(_flags: unknown, command: Command): Promise<void> {
  const { keep, seed, json } = parseOptions(command, flagsSchema);
  const data = mkdtempSync(join(tmpdir(), "facetproof-demo-"));
  process.once("exit", () => rmSync(data, { recursive: true, force: true, maxRetries: 3 }));
  for (const signal of SIGNALS) process.on(signal, interrupt);
  const narrator = new Narrator(json ? printMessage : (text) => process.stdout.write(`${text}\n`));
  narrator.say(PROLOGUE);
  const stage = await Stage.open(data);
  try {
    const told = await tell({ stage, narrator, random: seededRandom(seed) });
    const result = { simulated: true, seed, steps: narrator.steps, ...told };
    const text = `\nAll ${narrator.steps.length} steps ended as they should.`;
    if (keep) await keepRunning(command, { stage, data, result, text });
    else printResult(command, result, `${text} Add --keep to see the stone and its scans in the explorer.`);
  } finally {
    await stage.close();
  }
}

/** Unlike a signal's own default, this runs the exit handler that removes the folder. */
function interrupt(): never {
  process.exit(EXIT_STATUS.failure);
}

interface Ending {
  readonly stage: Stage;
  readonly data: string;
  readonly result: { readonly stone: number };
  readonly text: string;
}

async function keepRunning(command: Command, { stage, data, result, text }: Ending): Promise<void> {
  const client = stage.cast.admin;
  const { startExplorer } = await import("../../explorer/server.js");
  for (const signal of SIGNALS) process.off(signal, interrupt);
  await runService(command, { data }, NO_LOG, async () => {
    const explorer = await startExplorer({ client, desk: true });
    await writeDeployment(data, { ...client.deployment, explorer: explorer.url });
    const lines = [
      text,
      `\nExplorer:  ${explorer.url}#/stones/${result.stone}`,
      `Desk:      ${explorer.url}/#/desk`,
      `Try:       facetproof history ${result.stone} --data ${data}`,
      "That folder is removed when the demo stops.",
    ];
    const { rpc, registry } = client.deployment;
    const running = { ...result, data, rpc, registry, explorer: explorer.url };
    return { services: [], result: running, text: lines.join("\n"), stop: () => explorer.stop() };
  });
}
