import { poseOf } from "../evidence/exact.js";
import { type Finding, Reason } from "../evidence/report.js";
import { UM_PER_MM } from "../evidence/units.js";
import { pointsAt } from "../geometry/points.js";
import { applyPose, identityPose } from "../geometry/pose.js";
import type { Mesh, PointSet, Polytope } from "../geometry/types.js";
import { norm, unit } from "../geometry/vector.js";
import { locate } from "../matcher/locate.js";
import { surfaceOf } from "../verdict/measure/surface.js";
import type { Assessment, Details, FacetDetails } from "../wording/details.js";
import { type FacetName, nameFacets } from "../wording/facet-names.js";
import { histogramOf } from "./histogram.js";
import { hollowShapeOf, type Outline } from "./hollow-scene.js";
import type { Marker, Scene, SceneFacet, SceneScan, Vector } from "./model.js";
import { type Frame, turn, uprightFrame, vectorAt } from "./upright.js";

/** More than a screen can tell apart. The histogram and the two markers still come from every point. */
const MOST_POINTS_SHOWN = 30_000;
/** Any less would be shown as zero. */
const LEAST_TILT_DEGREES = 0.005;
/** The strongest colour lies this far past what the scanner explains, so that a genuine stone looks pale. */
const RANGE_IN_LIMITS = 3;
const RANGE_STEPS = [1, 1.5, 2, 3, 4, 5, 6, 8, 10];

/** The drawn facet that each of some points in the reference's frame lies on, and how far outside the stone. */
type Gauge = (points: PointSet) => { facets: number[]; deviationsUm: number[] };

/** The registered shape alone. A hollow stone is drawn by its `surface`. */
export function referenceScene(polytope: Polytope, surface?: Mesh): Scene {
  return bareScene(polytope, surface ? [] : nameFacets(surfaceOf(polytope)), surface).scene;
}

/** The scan on its reference. */
export function scanScene(polytope: Polytope, points: PointSet, assessment: Assessment, surface?: Mesh): Scene {
  const { details } = assessment;
  const { scene, frame, measure } = bareScene(polytope, details.facets, surface);
  const scan = sceneScan(polytope, points, assessment, frame, measure);
  if (surface) return { ...scene, scan };
  const shifts = details.facets.filter((facet) => facet.points > 0).map((facet) => facet.shiftUm);
  return {
    ...scene,
    facets: scene.facets.map((facet, index) => ({ ...facet, ...movementOf(details.facets[index], details) })),
    facetRangeUm: rangeOf(shifts, RANGE_IN_LIMITS * details.thresholds.facetShiftUm),
    scan,
  };
}

function bareScene(polytope: Polytope, names: readonly FacetName[], surface?: Mesh) {
  const table = names.findIndex(({ part }) => part === "table");
  const areas = polytope.facets.map(({ area }) => area);
  const frame = uprightFrame(polytope, table >= 0 ? table : areas.indexOf(Math.max(...areas)));
  const { outlines, measure } = surface ? hollowShapeOf(surface) : convexShapeOf(polytope);
  const facets = outlines.map(
    ({ corners, normal, areaMm2 }, index): SceneFacet => ({
      name: names[index]?.name ?? "surface",
      corners: corners.map((corner) => rounded(turn(frame, corner))),
      normal: rounded(turn(frame, normal)),
      areaMm2,
      shiftUm: null,
      tiltDegrees: null,
      moved: false,
    }),
  );
  const radiusMm = Math.max(...facets.map(({ corners }) => Math.max(...corners.map(norm))));
  const scene: Scene = { radiusMm, hasTable: table >= 0, facets, facetRangeUm: 1, scan: null };
  return { frame, measure, scene: surface ? { ...scene, isHollow: true } : scene };
}

function convexShapeOf(polytope: Polytope): { outlines: Outline[]; measure: Gauge } {
  const outlines = polytope.facets.map(({ corners, area }, index) => ({
    corners: corners.map((corner) => vectorAt(polytope.vertices, corner)),
    normal: unit(vectorAt(polytope.rows, index)),
    areaMm2: area,
  }));
  const measure: Gauge = (points) => {
    const { distances, facets } = locate(polytope, points, identityPose(3));
    const deviationsUm = Array.from(distances, (distance, at) => deviationOf(polytope, distance, facets[at]));
    return { facets: [...facets], deviationsUm };
  };
  return { outlines, measure };
}

function movementOf({ points, shiftUm, tiltDegrees, moved }: FacetDetails, { isPlaced }: Details) {
  return isPlaced && points > 0
    ? { shiftUm, tiltDegrees: tiltDegrees < LEAST_TILT_DEGREES ? null : tiltDegrees, moved }
    : {};
}

/**
 * The points are drawn at the least-squares pose, which is where the facets were measured. The histogram and
 * the two markers speak of the signed pose, which on a nearly symmetric cut can be another turn of the stone.
 * On a hollow stone the markers are the points furthest from its surface, since its radii say little.
 */
function sceneScan(
  polytope: Polytope,
  points: PointSet,
  { finding, details }: Assessment,
  frame: Frame,
  measure: Gauge,
): SceneScan {
  const drawn = (indices: readonly number[]) => {
    const posed = applyPose(details.pose, pointsAt(points, indices));
    const positions = indices.map((_, at) => rounded(turn(frame, vectorAt(posed.coordinates, at))));
    return { positions, ...measure(posed) };
  };
  const signed = locate(polytope, points, poseOf(finding.pose));
  const kept = keptPoints(signed.distances.length, finding);
  const markerAt = (index: number): Marker => {
    const { positions, facets } = drawn([index]);
    const deviationUm = deviationOf(polytope, signed.distances[index], signed.facets[index]);
    return { position: positions[0], facet: facets[0], deviationUm };
  };
  const innermost = kept.reduce((best, at) => (signed.distances[at] < signed.distances[best] ? at : best));
  const outermost = kept.reduce((best, at) => (signed.distances[at] > signed.distances[best] ? at : best));
  const shown = drawn(evenSample(kept));
  const { deviationsUm } = shown;
  const furthestShown = (sign: number): Marker => {
    const at = deviationsUm.reduce((best, um, index) => (sign * um > sign * deviationsUm[best] ? index : best), 0);
    return { position: shown.positions[at], facet: shown.facets[at], deviationUm: deviationsUm[at] };
  };
  const { noiseUm, facetShiftUm } = details.thresholds;
  return {
    count: signed.distances.length,
    positions: shown.positions.flat(),
    facets: shown.facets,
    deviationsUm,
    rangeUm: rangeOf(deviationsUm, RANGE_IN_LIMITS * Math.hypot(noiseUm, facetShiftUm)),
    droppedCount: finding.dropped.length,
    isWhole: details.isPlaced && (finding.reasons & Reason.coverage) === 0,
    innermost: details.hollow ? furthestShown(-1) : markerAt(innermost),
    outermost: details.hollow ? furthestShown(1) : markerAt(outermost),
    histogram: histogramOf(
      polytope,
      Float64Array.from(kept, (at) => signed.distances[at]),
      details.thresholds,
    ),
  };
}

function keptPoints(count: number, { dropped }: Finding): Uint32Array {
  const isDropped = new Uint8Array(count);
  for (const index of dropped) isDropped[index] = 1;
  return new Uint32Array(count).map((_, index) => index).filter((index) => isDropped[index] === 0);
}

function evenSample(indices: Uint32Array): number[] {
  const length = Math.min(indices.length, MOST_POINTS_SHOWN);
  return Array.from({ length }, (_, place) => indices[Math.floor((place * indices.length) / length)]);
}

/** The distance from the facet's plane: a convex distance of 1 lies `1 / |row|` from the centroid. */
function deviationOf(polytope: Polytope, distance: number, facet: number): number {
  return Math.round((10 * UM_PER_MM * (distance - 1)) / norm(vectorAt(polytope.rows, facet))) / 10;
}

/** A round number that is at least `leastUm`, and that most of the deviations stay within. */
function rangeOf(deviationsUm: readonly number[], leastUm: number): number {
  const sizes = Float64Array.from(deviationsUm, Math.abs).sort();
  const wanted = Math.max(leastUm, sizes[Math.floor(0.8 * sizes.length)] ?? 0, 0.1);
  const decade = 10 ** Math.floor(Math.log10(wanted));
  return decade * (RANGE_STEPS.find((step) => step * decade >= wanted) ?? 10);
}

function rounded(vector: Vector): Vector {
  return vector.map((value) => Number(value.toPrecision(5)));
}
