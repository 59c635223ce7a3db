import type { DescriptionStruct } from "../chain/generated/contracts/Registry.js";
import { type Policy, policySchema } from "../evidence/policy.js";
import { type CanonicalReference, referenceHash, weightUgOf } from "../evidence/reference.js";
import type { Store } from "../store/store.js";

/** A stone as a registrar or a cutter declares it. */
export interface NewStone {
  readonly reference: CanonicalReference;
  readonly policy: Policy;
  readonly label?: string;
}

/** Stores the reference before its CID goes on the chain, so that no stone ever points at nothing. */
export async function describeStone(
  store: Store,
  { reference, policy, label = "" }: NewStone,
): Promise<DescriptionStruct> {
  return {
    referenceHash: referenceHash(reference),
    policy: policySchema.parse(policy),
    weightUg: weightUgOf(reference),
    referenceCid: await store.put(reference.bytes),
    label,
  };
}
