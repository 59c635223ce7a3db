import * as z from "zod";
import { InputError } from "../errors.js";
import { type Policy, policySchema } from "../evidence/policy.js";
import { MATCHER_VERSION } from "../evidence/report.js";
import { NM_PER_MM, PPM } from "../evidence/units.js";
import type { Polytope } from "../geometry/types.js";
import type { StatedErrors } from "./measure/error-model.js";
import { square } from "./measure/statistics.js";
import { type FacetPlane, meanHeightMm, planesOf } from "./measure/surface.js";
import { capsOf, EVERYDAY, hasCapsOf, tolerancesOf, UNSTATED_TILT_MICRORADIANS } from "./rule.js";

/** Past this share of a facet's height, the tolerance would let in stones of quite another shape. */
const WIDEST_TOLERANCE = 0.75;

export const policyOptionsSchema = z.object({
  /** The largest standard deviation of a point. */
  noiseMm: z.number().min(0).max(10).default(EVERYDAY.noiseMm),
  /** The standard deviations by which the scanner moves and turns a whole facet. Giving either closes the guard band. */
  facetShiftMm: z.number().positive().max(10).optional(),
  facetTiltDegrees: z.number().min(0).max(10).optional(),
  /** The most by which the scanner's calibration scales a stone. */
  scaleError: z.number().min(0).max(0.1).default(EVERYDAY.scaleError),
  /** The share of the points that may be dropped, and of the surface that may be missed. */
  maxDropped: z.number().min(0).max(0.01).default(0.001),
  maxGap: z.number().min(0).max(0.1).default(0.01),
  /** How far the stone's true surface lies inside its convex reference: at most, and as an RMS over the surface. */
  dentMm: z.number().min(0).max(100).default(0),
  dentRmsMm: z.number().min(0).max(100).optional(),
  requireAttestation: z.boolean().default(false),
});

export type PolicyOptions = z.input<typeof policyOptionsSchema>;

/** The policy for a stone, in millimetres, and the scanners that will measure it. */
export function policyFor(polytope: Polytope, options: PolicyOptions = {}): Policy {
  if (polytope.dimension !== 3) {
    throw new InputError(`A stone's reference has 3 dimensions, and this one has ${polytope.dimension}.`);
  }
  const parsed = policyOptionsSchema.safeParse(options);
  if (!parsed.success) throw new InputError(`The policy cannot be made.\n${z.prettifyError(parsed.error)}`);
  const planes = planesOf(polytope);
  const stated = statedErrors(polytope, parsed.data);
  const { inward, outward } = tolerancesOf(MATCHER_VERSION, planes, stated);
  if (outward > WIDEST_TOLERANCE) throw tooCoarse(planes, stated);
  return policySchema.parse({
    ...capsOf({ inward, outward }),
    ...stated,
    maxDroppedPpm: Math.round(parsed.data.maxDropped * PPM),
    maxGapPpm: Math.round(parsed.data.maxGap * PPM),
    requireAttestation: parsed.data.requireAttestation,
  });
}

/** Whether a policy's caps are those that its own stated errors give for this stone, under any matcher version. */
export function followsRule(polytope: Polytope, policy: Policy): boolean {
  return hasCapsOf(MATCHER_VERSION, polytope, policy) || hasCapsOf(1, polytope, policy);
}

/** Dents move facets' means and shrink the best fit, just as a scanner's systematic errors do, so they add to them. */
function statedErrors(polytope: Polytope, options: z.output<typeof policyOptionsSchema>): StatedErrors {
  const dentRmsMm = options.dentRmsMm ?? options.dentMm / 3;
  const { facetShiftMm = EVERYDAY.facetShiftMm, facetTiltDegrees = EVERYDAY.facetTiltDegrees } = options;
  const isStated = options.facetShiftMm !== undefined || options.facetTiltDegrees !== undefined;
  const tilt = Math.round(((facetTiltDegrees * Math.PI) / 180) * PPM);
  return {
    noiseNm: Math.round(options.noiseMm * NM_PER_MM),
    facetShiftNm: Math.round(Math.sqrt(square(facetShiftMm) + square(dentRmsMm)) * NM_PER_MM),
    facetTiltMicroradians: isStated && tilt === UNSTATED_TILT_MICRORADIANS ? tilt - 1 : tilt,
    scaleErrorPpm: Math.round((options.scaleError + dentRmsMm / meanHeightMm(polytope)) * PPM),
    dentNm: Math.round(options.dentMm * NM_PER_MM),
  };
}

function tooCoarse(planes: readonly FacetPlane[], stated: StatedErrors): InputError {
  const nearestMm = Math.min(...planes.map((plane) => plane.heightMm));
  return new InputError(
    `A scanner with ${stated.noiseNm / NM_PER_MM} mm of noise and ${stated.facetShiftNm / NM_PER_MM} mm of systematic ` +
      `error cannot identify a stone whose nearest facet is ${nearestMm.toPrecision(3)} mm from its centre. ` +
      "Give --noise in millimetres (0.002 is 2 µm), and the file's units with --units.",
  );
}
