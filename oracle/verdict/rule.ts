import { type Policy, RADIUS_UNIT } from "../evidence/policy.js";
import { MATCHER_VERSION } from "../evidence/report.js";
import { SCAN_FORMAT } from "../evidence/scan.js";
import type { Polytope } from "../geometry/types.js";
import { norm } from "../geometry/vector.js";
import type { Bounds } from "./instrument/solve.js";
import { bandsMm, type ErrorModel, errorModelOf, type StatedErrors } from "./measure/error-model.js";
import { square } from "./measure/statistics.js";
import { type FacetPlane, planesOf } from "./measure/surface.js";

/** The scanner that an accept assumes when nothing is stated. Real rescans of a stone agree a little more closely. */
export const EVERYDAY = { noiseMm: 0.002, facetShiftMm: 0.001, facetTiltDegrees: 0.03, scaleError: 0.003 } as const;
/**
 * The everyday tilt as a policy holds it. It is what every policy that states no facet errors has ever held, so it
 * marks one. A stated tilt that would round to it is stored one lower.
 */
export const UNSTATED_TILT_MICRORADIANS = 524;
/** The poorest facet model that is still in use, beyond the everyday errors and in quadrature with them. */
const POOREST = { shiftMm: 0.0028, tilt: 0.0007 };
const OFFSET_MM = { usual: 0.003, most: 0.007 };
/** The norm of 18 terms is about four times the RMS by which they move the surface. */
const WARP_MM = { usual: 0.003, most: 0.03 };
/** Room in the caps for the offset and the warp, at the worst place on a stone. */
const DISTORTION_ROOM_MM = 0.02;
/** Rounding a reference's rows moves its caps by less than this many parts of `RADIUS_UNIT`. */
const CAP_ROUNDING = 10_000;

/** What one matcher version makes of a policy. */
export interface Rule {
  /** The errors within which a scan is accepted. */
  readonly stated: ErrorModel;
  /** False when the policy has the everyday errors for want of the scanner's own. */
  readonly isStated: boolean;
  /**
   * How far the instrument is fitted out. Matcher 1 has none: it knows nothing of instruments, and so has no guard
   * band, and makes no allowance for processing or for a face that was stood on.
   */
  readonly bounds?: Bounds;
}

export function isKnownMatcher(version: number): boolean {
  return version >= 1 && version <= MATCHER_VERSION;
}

export function ruleOf(polytope: Polytope, policy: Policy, version: number = MATCHER_VERSION): Rule {
  return version === 1 ? { stated: errorModelOf(policy), isStated: true } : currentRuleOf(polytope, policy);
}

export function currentRuleOf(polytope: Polytope, policy: Policy): Required<Rule> {
  const given = errorModelOf(policy);
  const isStated = policy.facetTiltMicroradians !== UNSTATED_TILT_MICRORADIANS;
  // A policy made for matcher 1 has a scale error that nobody chose, and that few scanners meet.
  const isUnchosen = !isStated && given.scale < EVERYDAY.scaleError && hasCapsOf(1, polytope, policy);
  const stated = isUnchosen ? { ...given, scale: given.scale + EVERYDAY.scaleError } : given;
  // A scanner's axes differ from one another by no more than they differ from the truth.
  const stretch = Math.max(stated.scale, 1e-6);
  const bounds = { stretch: { usual: stretch / 4, most: 1.2 * stretch }, offset: OFFSET_MM, warp: WARP_MM };
  return { stated, isStated, bounds };
}

/** The poorest instrument in use, with the facet error that a scan's processing could add. */
export function poorestOf(model: ErrorModel, processedMm: number): ErrorModel {
  return {
    ...model,
    shiftMm: Math.sqrt(square(model.shiftMm) + square(POOREST.shiftMm) + square(processedMm)),
    tilt: Math.sqrt(square(model.tilt) + square(POOREST.tilt)),
  };
}

/** How far from 1 the radii of a genuine scan can lie. The contract knows no point count, so take the largest. */
export function tolerancesOf(version: number, planes: readonly FacetPlane[], stated: StatedErrors) {
  const model = errorModelOf(stated);
  const bands = bandsMm(planes, model, SCAN_FORMAT.maxRecords);
  const roomMm = ({ middle, reachMm }: FacetPlane) =>
    version === 1 ? 0 : DISTORTION_ROOM_MM + (model.scale / 2) * (norm(middle) + reachMm);
  const widest = (depthMm: number) =>
    Math.max(...planes.map((plane, at) => model.scale + (bands[at] + depthMm + roomMm(plane)) / plane.heightMm));
  return { inward: widest(model.dentMm), outward: widest(0) };
}

export function capsOf({ inward, outward }: ReturnType<typeof tolerancesOf>) {
  const minInner = Math.max(0, Math.floor((1 - inward) * RADIUS_UNIT));
  const maxOuter = Math.ceil((1 + outward) * RADIUS_UNIT);
  return { maxWidth: maxOuter - minInner, minInner, maxOuter };
}

/** Whether a policy's caps are those that a matcher version gives for its stated errors on this stone. */
export function hasCapsOf(version: number, polytope: Polytope, policy: Policy): boolean {
  const caps = capsOf(tolerancesOf(version, planesOf(polytope), policy));
  return (["maxWidth", "minInner", "maxOuter"] as const).every(
    (cap) => Math.abs(caps[cap] - policy[cap]) <= CAP_ROUNDING,
  );
}
