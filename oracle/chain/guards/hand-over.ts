import type { ActingClient } from "../client.js";
import { ROLES } from "../enums.js";
import { readSteps } from "../reads/custody.js";
import type { Request } from "../reads/requests.js";
import { readSettlement } from "../reads/settlement.js";
import { refusal } from "../reverts.js";

/** How long after its dispute window an accept serves for a hand-over, unless a deployment says otherwise. */
export const ACCEPT_GRACE_SECONDS = 30 * 86_400;

/** Refuses what a protocol 2 contract would, where one of protocol 1 would let the stone be taken. */
export async function guardHandOver(
  client: ActingClient,
  accept: Request,
  requests: readonly Request[],
): Promise<void> {
  const { registry, directory, custody } = client.contracts;
  const receiver = client.signer.address;
  const [block, disputeWindow, firstOffer, giver] = await Promise.all([
    client.provider.getBlock("latest"),
    registry.disputeWindow().then(Number),
    firstOfferBlock(client, accept.stoneId),
    custody.ownerOf(accept.stoneId),
  ]);
  const now = Math.max(block?.timestamp ?? 0, Date.now() / 1000);
  const rejection = requests.findLast(
    ({ outcome, requestedBlock }) => outcome === "rejected" && requestedBlock >= firstOffer,
  );
  if (rejection && (rejection.id > accept.id || accept.requester !== receiver)) {
    throw refusal("RejectedSinceOffer", rejection.id);
  }
  const servesUntil = accept.requestedAt + disputeWindow + ACCEPT_GRACE_SECONDS;
  if (now > servesUntil) throw refusal("RequestTooOld", accept.id, servesUntil);
  if (accept.scanner !== undefined) await directory.checkScanner(accept.scanner);
  if (!(await directory.hasAnyRole(receiver)) && !(await directory.hasRole(giver, ROLES.indexOf("retailer")))) {
    throw refusal("InvalidReceiver", receiver);
  }
  if (await hasSlashedSigner(client, accept, disputeWindow, now)) throw refusal("AcceptDiscredited", accept.id);
}

/** Offering again does not wipe a rejection, so it counts from the first offer to the signer. */
async function firstOfferBlock(client: ActingClient, stoneId: number): Promise<number> {
  const { address } = client.signer;
  const steps = await readSteps(client, stoneId);
  const since = steps.slice(steps.findLastIndex(({ action, actor }) => action === "taken" && actor === address) + 1);
  return since.find(({ action, counterparty }) => action === "offered" && counterparty === address)?.block ?? 0;
}

/** A bond can be withdrawn only once its oracle is no longer liable, so one that is gone before then was slashed. */
async function hasSlashedSigner(
  client: ActingClient,
  accept: Request,
  disputeWindow: number,
  now: number,
): Promise<boolean> {
  const { signatures } = await readSettlement(client, accept);
  const signers = await Promise.all(signatures.map(({ signer }) => client.contracts.committee.oracleOf(signer)));
  return signers.some(({ active, bond, liableUntil }) => {
    const leftInTime = Number(liableUntil) - disputeWindow <= (accept.closedAt ?? 0) + disputeWindow;
    return !active && bond === 0n && now <= liableUntil && leftInTime;
  });
}
