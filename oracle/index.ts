// The package's main entry point: geometry and matching. It does no I/O and loads no chain code.

export { FacetproofError, InputError } from "./errors.js";
export { annulusAt, convexDistance } from "./geometry/gauge.js";
export { pointSetOf } from "./geometry/points.js";
export { halfspacesOf, polytopeFromHalfspaces, polytopeFromPoints } from "./geometry/polytope.js";
export { applyPose } from "./geometry/pose.js";
export type { Annulus, Facet, Halfspaces, PointSet, Polytope, Pose } from "./geometry/types.js";
export type { Match, MatchOptions } from "./matcher/match.js";
export {
  annulusAtCentre,
  type Ball,
  constantFactorAnnulus,
  minBall,
  type PlacedAnnulus,
} from "./matcher/paper/balls.js";
export { type MaxBall, maxBall } from "./matcher/paper/max-ball.js";
export {
  asymmetry,
  bottleneckAngle,
  concentricFatness,
  fatness,
  hasPointOnEveryFacet,
  slimness,
} from "./matcher/paper/measures.js";
export { type GridOptions, gridMatch, slabMatch } from "./matcher/paper/methods.js";
export { deltaUniformity } from "./matcher/paper/uniformity.js";
export { type SearchOptions, type SearchResult, search } from "./matcher/search.js";
