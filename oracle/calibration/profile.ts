import * as z from "zod";
import { type PolicyOptions, policyOptionsSchema } from "../verdict/policy-rule.js";
import { EVERYDAY } from "../verdict/rule.js";

export const PROFILE_FORMAT = { format: "facetproof-profile", version: 1 } as const;

const { noiseMm, facetShiftMm, facetTiltDegrees, scaleError } = policyOptionsSchema.shape;

/** A scanner's errors, as a policy takes them. Other fields are notes for people, and are not read. */
export const profileSchema = z.object({
  format: z.literal(PROFILE_FORMAT.format, 'expected a profile, as "facetproof calibrate" writes it'),
  version: z.literal(PROFILE_FORMAT.version, "this release reads version 1. Upgrade Facetproof"),
  noiseMm: noiseMm.unwrap(),
  facetShiftMm: facetShiftMm.unwrap(),
  facetTiltDegrees: facetTiltDegrees.unwrap(),
  scaleError: scaleError.unwrap(),
});

export type Profile = z.infer<typeof profileSchema>;

/** Errors that are stated one by one, and a profile's for the rest. */
export function outranking(stated: PolicyOptions, profile?: Profile): PolicyOptions & { noiseMm: number } {
  return {
    ...stated,
    noiseMm: stated.noiseMm ?? profile?.noiseMm ?? EVERYDAY.noiseMm,
    facetShiftMm: stated.facetShiftMm ?? profile?.facetShiftMm,
    facetTiltDegrees: stated.facetTiltDegrees ?? profile?.facetTiltDegrees,
    scaleError: stated.scaleError ?? profile?.scaleError,
  };
}
