import { norm } from "../../geometry/vector.js";
import { offsetMm, TERMS } from "../instrument/distortion.js";
import { type Bounds, GROWTH, type Solution, solve, UNKNOWNS } from "../instrument/solve.js";
import { edgeBiasMm } from "../measure/error-model.js";
import { normalLimit, square, sum } from "../measure/statistics.js";
import { meanHeightMm } from "../measure/surface.js";
import type { FacetTest } from "./facet-test.js";
import type { Survey } from "./survey.js";

/** The scale error is a bound that few scanners reach, so what the fit adds to it is allowed fewer deviations. */
const ACCEPTED_ERRORS = 1;
const EXPLAINED_ERRORS = 3;

/** The most by which a scan's scale may differ from 1 and be accepted, and the most that an instrument explains. */
export interface ScaleLimits {
  readonly accepted: number;
  readonly explained: number;
}

/** The calibration error, what the facets' own errors leave in the fitted scale, and the edge bias, which is all outward. */
export function scaleLimitsOf({ surface, rule, model, poorest }: Survey, facetTest: FacetTest): ScaleLimits {
  const { refit, shifts, readings, differs } = facetTest;
  const edgeVolume = sum(surface.planes.map((plane) => edgeBiasMm(plane, model) * plane.areaMm2));
  const edges = edgeVolume / (3 * surface.polytope.volume);
  if (!refit || !rule.bounds) {
    const spread = Math.sqrt(solve(readings, undefined, 0).covariance[GROWTH][GROWTH]);
    const limit = model.scale + normalLimit(1) * (differs ? Math.max(1, shifts.errors) : 1) * spread + edges;
    return { accepted: limit, explained: limit };
  }
  // How far the readings' own errors move the scale. The covariance also holds what an offset could pass for.
  const { gains, residuals, solution } = refit;
  const moves = residuals.map(
    ({ errorMm }, at) => gains.values[at * gains.columns + GROWTH] * solution.weights[at] * errorMm,
  );
  const spread = Math.sqrt(sum(moves.map((move) => move * move)));
  const limitAt = (errors: number, hidden = 0) => model.scale + norm([errors * spread, hidden]) + edges;
  const isClosed = poorest === model;
  // Facets that scatter fix the scale less well. That can spare a stone the charge, but never earns it an accept.
  const explained = limitAt(
    (isClosed ? normalLimit(1) : EXPLAINED_ERRORS) * Math.max(1, shifts.errors),
    hiddenOffset(solution, rule.bounds),
  );
  return { accepted: limitAt(isClosed ? normalLimit(1) : ACCEPTED_ERRORS), explained };
}

/**
 * The growth that the largest offset would be read as. It is next to none on a cut stone, but the faces of a cube or an
 * octahedron all lie at one height, and a coating on them is a change of scale.
 */
function hiddenOffset({ covariance }: Solution, { offset }: Bounds): number {
  return (covariance[GROWTH][UNKNOWNS + TERMS.offset.from] * offset.most) / square(offset.usual);
}

/** How far the size is off, less any part that the fit has merely traded against an offset the other way. */
export function surestGrowth({ surface, placement: { scale, distortion } }: Survey): number {
  const fromOffset = distortion ? -offsetMm(distortion) / meanHeightMm(surface.polytope) : 0;
  return Math.min(Math.abs(scale - 1), Math.abs(scale - 1 + fromOffset));
}
