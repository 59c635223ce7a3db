import { rm } from "node:fs/promises";
import { join } from "node:path";
import { id } from "ethers";
import * as z from "zod";
import type { ActingClient } from "../chain/client.js";
import { type Request, readLatestRequest } from "../chain/reads/requests.js";
import { readJsonFile } from "../settings/json-file.js";
import { writeDurably } from "../store/durable-file.js";

const FORMAT = "facetproof-sent";
const VERSION = 1;

const noteSchema = z.object({ format: z.literal(FORMAT), version: z.literal(VERSION), after: z.int() });

type Scan = Pick<Request, "stoneId" | "commitment">;

/**
 * A file that stands from just before a request is sent until its result has been given. The chain alone cannot tell a
 * run that was interrupted from a scan that is being replayed. A note only saves trouble, so none of its faults is fatal.
 */
export class SentNote {
  private readonly path: string;

  constructor(
    private readonly client: ActingClient,
    private readonly scan: Scan,
    dataDir: string,
  ) {
    const { chainId, registry } = client.deployment;
    const name = id([chainId, registry, client.signer.address, scan.stoneId, scan.commitment].join(" "));
    this.path = join(dataDir, "sent", `${name.slice(2, 34)}.json`);
  }

  /** The request that an interrupted run sent, if it can still give a result. Otherwise this run is noted. */
  async takeUp(): Promise<Request | undefined> {
    const note = await readJsonFile(this.path, noteSchema, VERSION).catch(() => undefined);
    const latest = await readLatestRequest(this.client, this.scan);
    const isOurs = note && latest && latest.id > note.after && latest.requester === this.client.signer.address;
    if (isOurs && latest.status === "settled") return latest;
    const after = latest?.status === "pending" ? latest.id - 1 : (latest?.id ?? 0);
    await writeDurably(this.path, JSON.stringify({ format: FORMAT, version: VERSION, after })).catch(() => undefined);
    return undefined;
  }

  async remove(): Promise<void> {
    await rm(this.path, { force: true }).catch(() => undefined);
  }
}
