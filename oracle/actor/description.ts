import type { ReadClient } from "../chain/client.js";
import { requireProtocol2 } from "../chain/contracts.js";
import type { DescriptionStruct } from "../chain/generated/contracts/Registry.js";
import type { Stone } from "../chain/reads/stones.js";
import { type Policy, policySchema } from "../evidence/policy.js";
import { type CanonicalReference, referenceHash, weightUgOf } from "../evidence/reference.js";

/** A stone as a registrar or a cutter declares it. */
export interface NewStone {
  readonly reference: CanonicalReference;
  readonly policy: Policy;
  readonly label?: string;
  /** Where the reference's origin lies in the stone's file, for a cutter's plan. */
  readonly centreMm?: ArrayLike<number>;
}

/** Stores the reference before its CID goes on the chain, so that no stone ever points at nothing. */
export async function describeStone(
  client: ReadClient,
  { reference, policy, label = "" }: NewStone,
): Promise<DescriptionStruct & Pick<Stone, "referenceHash" | "policy">> {
  // A contract of protocol 1 would read the commitment to the surface as a facet, and could refute an honest accept.
  if (reference.surface) requireProtocol2(client, "A hollow stone");
  return {
    referenceHash: referenceHash(reference),
    policy: policySchema.parse(policy),
    weightUg: weightUgOf(reference),
    referenceCid: await client.store.put(reference.bytes),
    label,
  };
}
