import { identityMatrix } from "../../geometry/matrix.js";
import { meshOf, sampleSurface } from "../../geometry/mesh.js";
import { pointCount } from "../../geometry/points.js";
import type { PointSet, Pose } from "../../geometry/types.js";
import { dotRow, norm, subtract } from "../../geometry/vector.js";
import { roughPoses } from "../../matcher/align.js";
import { locate } from "../../matcher/locate.js";
import { ballPoses, isBall } from "../ball/poses.js";
import { noDistortion } from "../instrument/distortion.js";
import { type Bulk, bulkOf } from "../measure/bulk.js";
import { bandsMm } from "../measure/error-model.js";
import { deviationsOf, type Placement } from "../measure/placement.js";
import { sampleOf, withoutFarPoints } from "../measure/sample.js";
import { median } from "../measure/statistics.js";
import type { Surface } from "../measure/surface.js";
import type { Rule } from "../rule.js";
import { fitAt, shiftErrorsOf } from "./fit.js";

/** Enough to find the scan's bulk and its turn. */
const BODY_POINTS = 10_000;
/** Enough to tell the turns of a cut apart by their facets. */
const TURN_POINTS = 3000;
/** In the scan's own radii, how far from the centroid the mean of a complete scan can lie, however uneven it is. */
const FURTHEST_MEAN = 0.7;
/** In stated errors. A turn that fits this well needs no rival. */
const GOOD_FIT = 0.8;
/** A bead can look the same in dozens of turns. */
const BALL_POSES = 64;
/** A stone that stands on its table is no more open than this, seen from its mean, and its opening no wider. */
const STANDING = { openness: 0.16, rimShare: 0.7 };

/** Where a scan lies, before it is fitted to every point. */
export interface Start {
  readonly bulk: Bulk;
  readonly placement: Placement;
  /** Whether most of the scan lies well off the reference. */
  readonly isFarOff: boolean;
  /** The RMS of the facets' shifts in stated errors, with the instrument taken out. Infinite where not measured. */
  readonly errors: number;
}

interface Search {
  readonly surface: Surface;
  readonly rule: Rule;
  /** A sample of the scan, without its far phantoms. */
  readonly body: PointSet;
  readonly bulk: Bulk;
  readonly bands: Float64Array;
}

export function startOf(surface: Surface, points: PointSet, rule: Rule): Start {
  const body = withoutFarPoints(sampleOf(points, BODY_POINTS));
  const bulk = bulkOf(body);
  const bands = bandsMm(surface.planes, rule.stated, pointCount(points));
  const search = { surface, rule, body, bulk, bands };
  const usual = bestStart(search, []);
  if (!rule.bounds || usual.errors <= GOOD_FIT || !isBall({ dimension: 3, coordinates: surface.probes.positions }))
    return usual;
  return bestStart(search, ballPoses(sampleSurface(meshOf(surface.polytope), BODY_POINTS), body, BALL_POSES));
}

function bestStart(search: Search, guesses: readonly Pose[]): Start {
  const { surface, rule, body, bulk, bands } = search;
  const [pose, ...rivals] = startingPoses(search, guesses);
  const scale = median(locate(surface.polytope, sampleOf(body, 2000), pose).distances) || 1;
  const { facets, deviationsMm } = deviationsOf(surface, body, { pose, scale });
  const far = deviationsMm.filter((mm, index) => Math.abs(mm) > 2 * (bands[facets[index]] + rule.stated.dentMm));
  const isFarOff = 2 * far.length > facets.length;
  if (!rule.bounds || isFarOff) return { bulk, placement: { pose, scale }, isFarOff, errors: Infinity };
  // An instrument's distortion can be larger than what tells one turn of a cut from the next, and so mislead a fit of
  // the pose alone.
  const few = sampleOf(body, TURN_POINTS);
  const distortion = noDistortion(surface.probes.positions);
  const tried = (turn: Pose) => {
    const placement = { pose: turn, scale, distortion };
    const errors = shiftErrorsOf(surface, fitAt(surface, few, placement, bands), rule);
    return { bulk, placement, isFarOff, errors };
  };
  let best = tried(pose);
  for (const rival of rivals) {
    if (best.errors <= GOOD_FIT) break;
    const next = tried(rival);
    if (next.errors < best.errors) best = next;
  }
  return best;
}

/** Whether, with no pose, the scan can be seen to hold so much of a stone that it will find its true pose. */
export function isNearlyWhole({ openness, rimShare }: Bulk, rule: Rule): boolean {
  return rule.bounds ? openness <= STANDING.openness && rimShare <= STANDING.rimShare : openness === 0;
}

function startingPoses({ surface, rule, body, bulk }: Search, guesses: readonly Pose[]): Pose[] {
  const centredWith = (rotation: Float64Array) => ({
    rotation,
    translation: new Float64Array(3).map((_, row) => -dotRow(rotation, row, bulk.mean)),
  });
  if (bulk.isFlat) return [centredWith(identityMatrix(3))];
  const poses = roughPoses(surface.polytope, body, { guesses });
  const centred = centredWith(poses[0].rotation);
  // With its scale free, a whole stone of another shape can shrink on to one corner of the reference, and seem to fit.
  const isInCorner =
    isNearlyWhole(bulk, rule) &&
    norm(subtract(poses[0].translation, centred.translation)) > bulk.radiusMm * FURTHEST_MEAN;
  return isInCorner ? [centred] : poses;
}
