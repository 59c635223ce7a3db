import { InputError } from "../../errors.js";
import type { ActingClient, Sent } from "../client.js";
import { readCustody } from "../reads/custody.js";
import { isStandingAccept, readRequestsOf } from "../reads/requests.js";
import { refusal } from "../reverts.js";
import { send } from "../transact.js";

interface TakeStoneOptions {
  readonly stoneId: number;
  /** By default, the latest accepted request since the offer. */
  readonly requestId?: number;
}

/** The receiver of an offer takes the stone, on an accepted verification that was requested after the offer. */
export async function takeStone(
  client: ActingClient,
  options: TakeStoneOptions,
): Promise<Sent & { requestId: number }> {
  const { stoneId, requestId = await findAccept(client, options.stoneId) } = options;
  return { requestId, ...(await send(client, client.contracts.custody.take.populateTransaction(stoneId, requestId))) };
}

async function findAccept(client: ActingClient, stoneId: number): Promise<number> {
  const [requests, { offer, flaggedBy }] = await Promise.all([
    readRequestsOf(client, stoneId),
    readCustody(client, stoneId),
  ]);
  if (flaggedBy !== undefined) throw refusal("StoneStolen", stoneId);
  if (offer?.receiver !== client.signer.address) throw refusal("NotReceiver", stoneId, client.signer.address);
  const since = requests.filter(({ id }) => id >= offer.firstRequestId);
  const accept = since.findLast(isStandingAccept);
  if (accept === undefined) {
    throw new InputError(
      `No scan of stone ${stoneId} has been accepted since the offer. Run "facetproof verify ${stoneId} SCAN" first.`,
    );
  }
  // The contract would allow it, but a stone that was swapped after its accept must not be taken by oversight.
  const doubt = since.findLast(
    ({ id, status, outcome }) => id > accept.id && (outcome === "rejected" || status === "overturned"),
  );
  if (doubt !== undefined) {
    throw new InputError(
      `Request ${accept.id} was accepted, but the later request ${doubt.id} speaks against the stone. ` +
        `Verify a new scan, or take the stone all the same with --request ${accept.id}.`,
    );
  }
  return accept.id;
}
