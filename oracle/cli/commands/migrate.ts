import type { Command } from "commander";
import * as z from "zod";
import { httpUrlSchema } from "../../chain/schemas.js";
import { type MigrateOptions, migrate } from "../../local/migration/migrate.js";
import { DEFAULT_DATA } from "../../settings/config.js";
import { configOf } from "../chain-options.js";
import { CONFIG_FLAG, parseOptions } from "../options.js";
import { addExample, printResult } from "../output.js";

const PROGRESS_MS = 5000;

const flagsSchema = z.object({ node: httpUrlSchema, again: z.boolean().default(false) });

export function define(command: Command): void {
  command
    .requiredOption("--node <url>", "an Anvil on this machine that has mined nothing, started with --state FILE")
    .option("--data <dir>", `the folder of a \`dev\` that is stopped (default: ${DEFAULT_DATA})`)
    .option("--again", "if the node's state is lost: move the journal once more, without what came after it")
    .option(...CONFIG_FLAG);
  addExample(command, "migrate --data ./chain --node http://127.0.0.1:8545").action(run);
}

async function run(_flags: unknown, command: Command): Promise<void> {
  const { node, again } = parseOptions(command, flagsSchema);
  const { data } = await configOf(command);
  const migration = await migrate({ dataDir: data, node, again, onProgress: progressOnStderr() });
  const text = [
    migration.moved
      ? `Moved blocks 0 to ${migration.block} to the node, and read them back. The registry is still ${migration.registry}.`
      : `The node holds the chain of ${data} already.`,
    "From now on only the node keeps the chain: Anvil needs --state FILE, and writes it on Ctrl-C and every --state-interval.",
    `Go on with "facetproof dev --data ${data}".`,
  ];
  printResult(command, { ...migration, data, node }, text.join("\n"));
}

function progressOnStderr(): MigrateOptions["onProgress"] {
  let shownAt = performance.now();
  return (stage, block) => {
    if (performance.now() - shownAt < PROGRESS_MS) return;
    shownAt = performance.now();
    process.stderr.write(`Still ${stage}, at block ${block}.\n`);
  };
}
