import { rm } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import type { DeployProgress, Terms } from "../chain/actions/deploy-contracts.js";
import type { Chain } from "../chain/provider.js";
import { addressSchema } from "../chain/schemas.js";
import { InputError } from "../errors.js";
import { readJsonFile } from "../settings/json-file.js";
import { writeDurably } from "../store/durable-file.js";

const FORMAT = "facetproof-deploying";
const VERSION = 1;

const noteSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  /** The chain, the administrator and the terms. */
  plan: z.record(z.string(), z.string()),
  created: z.record(z.string(), z.object({ address: addressSchema, block: z.int() })),
});

export interface DeployNote extends DeployProgress {
  readonly path: string;
  remove(): Promise<void>;
}

/** The file that stands while a deployment is unfinished, so that the same command goes on where it stopped. */
export async function openDeployNote(
  dataDir: string,
  chain: Chain,
  administrator: string,
  terms: Terms,
): Promise<DeployNote> {
  const path = join(dataDir, "deploying.json");
  const facts = Object.entries({ chainId: chain.chainId, administrator, ...terms });
  const plan = Object.fromEntries(facts.map(([name, value]) => [name, String(value)]));
  const earlier = await readJsonFile(path, noteSchema, VERSION);
  const afresh = "To start afresh, remove that file.";
  const changed = earlier && Object.keys(plan).find((name) => earlier.plan[name] !== plan[name]);
  if (changed) {
    throw new InputError(
      `${path} records an unfinished deployment whose ${changed} is ${earlier.plan[changed]}. Give the same flags to finish it. ${afresh}`,
    );
  }
  for (const { address } of Object.values(earlier?.created ?? {})) {
    if ((await chain.provider.getCode(address)) === "0x") {
      throw new InputError(
        `${path} records a contract at ${address}, and the chain has none there. If its node lags, try again. ${afresh}`,
      );
    }
  }
  return {
    path,
    created: earlier?.created ?? {},
    save: (created) =>
      writeDurably(path, `${JSON.stringify({ format: FORMAT, version: VERSION, plan, created }, null, 2)}\n`),
    remove: () => rm(path, { force: true }),
  };
}
