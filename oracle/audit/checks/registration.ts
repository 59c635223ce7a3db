import { type CanonicalReference, weightUgOf } from "../../evidence/reference.js";
import type { Dossier } from "../dossier.js";
import { checkPolicy } from "./policy.js";
import { type Remark, unless } from "./remark.js";

/** The weight is a rounded volume, and another release may sum that volume in another order. */
const WEIGHT_ROUNDING_UG = 1;

/** The contract takes a registrar's word for the weight and the policy. Both follow from the reference. */
export function checkRegistration({ weightUg, policy }: Dossier["stone"], reference: CanonicalReference): Remark[] {
  return [...checkWeight("The stone", weightUg, reference), ...checkPolicy(policy, reference)];
}

/** `subject` begins the sentence. */
export function checkWeight(subject: string, weightUg: number, reference: CanonicalReference): Remark[] {
  const measuredUg = weightUgOf(reference);
  return unless(
    Math.abs(measuredUg - weightUg) <= WEIGHT_ROUNDING_UG,
    "weight",
    `${subject} is registered at ${weightUg} µg, but a diamond of its shape weighs ${measuredUg} µg.`,
  );
}
