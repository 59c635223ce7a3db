import { InputError } from "../../errors.js";
import { isUnreadable } from "../../evidence/report.js";
import type { ActingClient, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { guardHandOver } from "../guards/hand-over.js";
import { readCustody } from "../reads/custody.js";
import { isStandingAccept, type Request, readRequestsOf } from "../reads/requests.js";
import { refusal } from "../reverts.js";
import { send } from "../transact.js";

interface TakeStoneOptions {
  readonly stoneId: number;
  /** By default, the latest request since the offer that serves. */
  readonly requestId?: number;
  /** Takes the stone knowingly, and on record, on a scan that was measured and not accepted. */
  readonly altered?: boolean;
}

/** The receiver of an offer takes the stone, on a verification that was requested after the offer. */
export async function takeStone(
  client: ActingClient,
  options: TakeStoneOptions,
): Promise<Sent & { requestId: number }> {
  const { stoneId, altered = false } = options;
  const { custody, protocol } = client.contracts;
  if (altered) requireProtocol2(client, "Taking a stone as altered");
  const [requests, { offer, flaggedBy }] = await Promise.all([
    readRequestsOf(client, stoneId),
    readCustody(client, stoneId),
  ]);
  if (flaggedBy !== undefined) throw refusal("StoneStolen", stoneId);
  if (offer?.receiver !== client.signer.address) throw refusal("NotReceiver", stoneId, client.signer.address);
  const since = requests.filter(({ id }) => id >= offer.firstRequestId);
  const requestId =
    options.requestId ?? (altered ? findChange(since, stoneId) : findAccept(since, stoneId, offer.receiver));
  const accept = since.find((request) => request.id === requestId && isStandingAccept(request));
  if (protocol === 1 && accept) await guardHandOver(client, accept, requests);
  const take = altered ? custody.takeAltered : custody.take;
  return { requestId, ...(await send(client, take.populateTransaction(stoneId, requestId))) };
}

function findAccept(since: readonly Request[], stoneId: number, receiver: string): number {
  const accepts = since.filter(isStandingAccept);
  // Only the receiver's own scan answers a rejection, and it is the better witness in any case.
  const accept = accepts.findLast(({ requester }) => requester === receiver) ?? accepts.at(-1);
  const rejection = since.findLast(({ outcome }) => outcome === "rejected");
  if (accept === undefined) {
    const mend = rejection
      ? `Request ${rejection.id} was rejected. If you know the stone to be chipped and want it all the same, add --altered.`
      : `Run "facetproof verify ${stoneId} SCAN" first.`;
    throw new InputError(`No scan of stone ${stoneId} has been accepted since the offer. ${mend}`);
  }
  // The contract would allow it, but a stone that was swapped after its accept must not be taken by oversight.
  const doubt = since.findLast(({ id, status }) => id > accept.id && status === "overturned");
  if (doubt !== undefined) {
    throw new InputError(
      `Request ${accept.id} was accepted, but the later request ${doubt.id} speaks against the stone. ` +
        `Verify a new scan, or take the stone all the same with --request ${accept.id}.`,
    );
  }
  return accept.id;
}

function findChange(since: readonly Request[], stoneId: number): number {
  const change = since.findLast(
    (request) => request.status === "settled" && request.outcome !== "accepted" && !isUnreadable(request),
  );
  if (change !== undefined) return change.id;
  throw new InputError(
    `No scan since the offer shows stone ${stoneId} as altered. Run "facetproof verify ${stoneId} SCAN" first.`,
  );
}
