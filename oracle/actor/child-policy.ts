import type { Policy } from "../evidence/policy.js";
import { NM_PER_MM, PPM } from "../evidence/units.js";
import { type PolicyOptions, policyOptionsSchema } from "../verdict/policy-rule.js";
import { EVERYDAY, UNSTATED_TILT_MICRORADIANS } from "../verdict/rule.js";

/** The usual options, tightened to a parent's policy wherever that is stricter: only a registrar may loosen one. */
export function policyOptionsUnder(parent: Policy): PolicyOptions {
  const usual = policyOptionsSchema.parse({});
  const shiftMm = parent.facetShiftNm / NM_PER_MM;
  const isStricter = parent.facetTiltMicroradians < UNSTATED_TILT_MICRORADIANS || shiftMm < EVERYDAY.facetShiftMm;
  return {
    noiseMm: Math.min(usual.noiseMm, parent.noiseNm / NM_PER_MM),
    scaleError: Math.min(usual.scaleError, parent.scaleErrorPpm / PPM),
    maxDropped: Math.min(usual.maxDropped, parent.maxDroppedPpm / PPM),
    maxGap: Math.min(usual.maxGap, parent.maxGapPpm / PPM),
    requireAttestation: parent.requireAttestation,
    ...(isStricter && {
      facetShiftMm: Math.min(EVERYDAY.facetShiftMm, shiftMm),
      facetTiltDegrees: Math.min(EVERYDAY.facetTiltDegrees, (180 * parent.facetTiltMicroradians) / PPM / Math.PI),
    }),
  };
}
