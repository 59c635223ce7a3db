import { join } from "node:path";
import * as z from "zod";
import type { Deployment } from "../chain/client.js";
import { addressSchema, httpUrlSchema } from "../chain/schemas.js";
import { writeDurably } from "../store/durable-file.js";
import { readJsonFile } from "./json-file.js";

const FORMAT = "facetproof-deployment";
const VERSION = 1;

const deploymentSchema = z.object({
  rpc: httpUrlSchema,
  chainId: z.int().positive(),
  registry: addressSchema,
  block: z.int().nonnegative(),
  ipfs: httpUrlSchema.optional(),
  explorer: httpUrlSchema.optional(),
});
const fileSchema = deploymentSchema.extend({ format: z.literal(FORMAT), version: z.literal(VERSION) });

export function deploymentPath(dataDir: string): string {
  return join(dataDir, "deployment.json");
}

export async function readDeployment(dataDir: string): Promise<Deployment | undefined> {
  const content = await readJsonFile(deploymentPath(dataDir), fileSchema, VERSION);
  return content && deploymentSchema.parse(content);
}

export async function writeDeployment(dataDir: string, deployment: Deployment): Promise<void> {
  const content = { format: FORMAT, version: VERSION, ...deploymentSchema.parse(deployment) };
  await writeDurably(deploymentPath(dataDir), `${JSON.stringify(content, null, 2)}\n`);
}
