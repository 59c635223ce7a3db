import type { encodeWitness, PointNm } from "../../evidence/placement.js";
import type { ActingClient, Sent } from "../client.js";
import { requireProtocol2 } from "../contracts.js";
import { send } from "../transact.js";

/** A stone's number, and the part of its reference that its hash is of. */
interface Shown {
  readonly id: number;
  readonly head: Uint8Array;
}

/** One point against a placement, with all that the contract needs to check it. */
export type PlacementFault =
  | { readonly child: Shown; readonly parentHead: Uint8Array; readonly witness: ReturnType<typeof encodeWitness> }
  | { readonly child: Shown; readonly other: Shown; readonly pointNm: PointNm };

/** Anyone takes the origin from a child that does not lie in its parent as placed, or from two that overlap. */
export async function refutePlacement(
  client: ActingClient,
  fault: PlacementFault,
  signal?: AbortSignal,
): Promise<Sent> {
  requireProtocol2(client, "A refuted placement");
  const { disputes } = client.contracts;
  const { id, head } = fault.child;
  const call =
    "witness" in fault
      ? disputes.refutePlacement.populateTransaction(id, fault.parentHead, head, fault.witness)
      : disputes.refuteOverlap.populateTransaction(id, head, fault.other.id, fault.other.head, fault.pointNm);
  return send(client, call, signal);
}
