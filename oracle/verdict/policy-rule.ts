import * as z from "zod";
import { InputError } from "../errors.js";
import { type Policy, policySchema, RADIUS_UNIT } from "../evidence/policy.js";
import { SCAN_FORMAT } from "../evidence/scan.js";
import { NM_PER_MM, PPM } from "../evidence/units.js";
import type { Polytope } from "../geometry/types.js";
import { bandsMm, type ErrorModel, errorModelOf, type StatedErrors } from "./measure/error-model.js";
import { square } from "./measure/statistics.js";
import { type FacetPlane, meanHeightMm, planesOf } from "./measure/surface.js";

/** Past this share of a facet's height, the tolerance would let in stones of quite another shape. */
const WIDEST_TOLERANCE = 0.75;
/** Rounding a reference's rows moves its caps by less than this many parts of `RADIUS_UNIT`. */
const CAP_ROUNDING = 10_000;

export const policyOptionsSchema = z.object({
  /** The largest standard deviation of a point. */
  noiseMm: z.number().min(0).max(10).default(0.002),
  /** The standard deviations by which the scanner moves and turns a whole facet. */
  facetShiftMm: z.number().positive().max(10).default(0.001),
  facetTiltDegrees: z.number().min(0).max(10).default(0.03),
  /** The most by which the scanner's calibration scales a stone. */
  scaleError: z.number().min(0).max(0.1).default(0.0002),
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
  const { inward, outward } = tolerances(planes, errorModelOf(stated));
  if (inward > WIDEST_TOLERANCE) throw tooCoarse(planes, stated);
  return policySchema.parse({
    ...capsOf(inward, outward),
    ...stated,
    maxDroppedPpm: Math.round(parsed.data.maxDropped * PPM),
    maxGapPpm: Math.round(parsed.data.maxGap * PPM),
    requireAttestation: parsed.data.requireAttestation,
  });
}

/** Whether a policy's caps are those that its own stated errors give for this stone. */
export function followsRule(polytope: Polytope, policy: Policy): boolean {
  const { inward, outward } = tolerances(planesOf(polytope), errorModelOf(policy));
  const caps = capsOf(inward, outward);
  return (["maxWidth", "minInner", "maxOuter"] as const).every(
    (cap) => Math.abs(caps[cap] - policy[cap]) <= CAP_ROUNDING,
  );
}

/** Dents move facets' means and shrink the best fit, just as a scanner's systematic errors do, so they add to them. */
function statedErrors(polytope: Polytope, options: z.output<typeof policyOptionsSchema>): StatedErrors {
  const dentRmsMm = options.dentRmsMm ?? options.dentMm / 3;
  return {
    noiseNm: Math.round(options.noiseMm * NM_PER_MM),
    facetShiftNm: Math.round(Math.sqrt(square(options.facetShiftMm) + square(dentRmsMm)) * NM_PER_MM),
    facetTiltMicroradians: Math.round(((options.facetTiltDegrees * Math.PI) / 180) * PPM),
    scaleErrorPpm: Math.round((options.scaleError + dentRmsMm / meanHeightMm(polytope)) * PPM),
    dentNm: Math.round(options.dentMm * NM_PER_MM),
  };
}

/** How far from 1 the radii of a genuine scan can lie. The contract knows no point count, so take the largest. */
function tolerances(planes: readonly FacetPlane[], model: ErrorModel): { inward: number; outward: number } {
  const bands = bandsMm(planes, model, SCAN_FORMAT.maxRecords);
  const widest = (depthMm: number) =>
    Math.max(...planes.map(({ heightMm }, facet) => model.scale + (bands[facet] + depthMm) / heightMm));
  return { inward: widest(model.dentMm), outward: widest(0) };
}

function capsOf(inward: number, outward: number) {
  const minInner = Math.floor((1 - inward) * RADIUS_UNIT);
  const maxOuter = Math.ceil((1 + outward) * RADIUS_UNIT);
  return { maxWidth: maxOuter - minInner, minInner, maxOuter };
}

function tooCoarse(planes: readonly FacetPlane[], stated: StatedErrors): InputError {
  const nearestMm = Math.min(...planes.map((plane) => plane.heightMm));
  return new InputError(
    `A scanner with ${stated.noiseNm / NM_PER_MM} mm of noise and ${stated.facetShiftNm / NM_PER_MM} mm of systematic ` +
      `error cannot identify a stone whose nearest facet is ${nearestMm.toPrecision(3)} mm from its centre. ` +
      "Give --noise in millimetres (0.002 is 2 µm), and the file's units with --units.",
  );
}
