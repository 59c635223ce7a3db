import { setTimeout as sleep } from "node:timers/promises";
import { FacetproofError, TransientError } from "../../errors.js";
import type { ReadClient } from "../client.js";
import { confirmedBlock } from "../reads/blocks.js";
import { type Request, readLatestRequest, readRequest } from "../reads/requests.js";
import { readSettlement, type Settlement } from "../reads/settlement.js";
import { isRevert } from "../reverts.js";

export const DEFAULT_TIMEOUT_SECONDS = 300;
const FIRST_POLL_MS = 50;
const SLOWEST_POLL_MS = 2000;

/** A request that a report settled, and that has not been overturned. */
export interface Verification extends Settlement {
  readonly request: Request;
}

export interface Submitted {
  readonly requestId: number;
  readonly stoneId: number;
  readonly commitment: string;
  /** The request for the same scan before this one, whose report is not the one awaited. */
  readonly earlierRequestId?: number;
}

/** Waits until the report has the client's confirmations. It outlasts a node that is down for a while. */
export async function awaitReport(
  client: ReadClient,
  submitted: Submitted,
  timeoutSeconds = DEFAULT_TIMEOUT_SECONDS,
): Promise<Verification> {
  const start = performance.now();
  for (;;) {
    const answer = await look(client, submitted).catch((error) => {
      if (error instanceof TransientError) return error.message;
      throw error;
    });
    if (typeof answer !== "string") return answer;
    const waitedMs = performance.now() - start;
    if (waitedMs >= timeoutSeconds * 1000) {
      throw new TransientError(`Request ${submitted.requestId} got no report in ${timeoutSeconds} s. ${answer}`);
    }
    await sleep(Math.min(FIRST_POLL_MS + waitedMs / 20, SLOWEST_POLL_MS));
  }
}

/** The verification, or why there is none yet. */
async function look(client: ReadClient, submitted: Submitted): Promise<Verification | string> {
  const request = await findRequest(client, submitted);
  if (request === undefined) return "A reorganisation of the chain has dropped it. Verify again.";
  const { closedBlock = 0 } = request;
  if (client.confirmations > 1 && closedBlock > 0 && closedBlock > (await confirmedBlock(client))) {
    return `It is still pending, for want of ${client.confirmations} confirmations. The same command takes up the wait again.`;
  }
  switch (request.status) {
    case "pending":
      return "It is still pending: check that enough oracles run. The same command takes up the wait again.";
    case "expired":
      throw new FacetproofError(`Request ${request.id} got no quorum in time and has expired. Verify again.`);
    case "overturned":
      throw new FacetproofError(`The report on request ${request.id} has been overturned. Verify again.`);
    case "settled":
      return { request, ...(await readSettlement(client, request)) };
  }
}

/** After a reorganisation the number may be another scan's, and our transaction mined again under a new one. */
async function findRequest(client: ReadClient, submitted: Submitted): Promise<Request | undefined> {
  const numbered = await readRequest(client, submitted.requestId).catch((error) => {
    if (!isRevert(error, "UnknownRequest")) throw error;
  });
  if (numbered && numbered.stoneId === submitted.stoneId && numbered.commitment === submitted.commitment)
    return numbered;
  const latest = await readLatestRequest(client, submitted);
  return latest && latest.id > (submitted.earlierRequestId ?? 0) ? latest : undefined;
}
