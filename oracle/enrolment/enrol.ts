import { InputError } from "../errors.js";
import { UM_PER_MM } from "../evidence/units.js";
import type { Dents } from "../formats/shape.js";
import { pointCount, relativeTo } from "../geometry/points.js";
import { polytopeFromHalfspaces } from "../geometry/polytope.js";
import { identityPose } from "../geometry/pose.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { dot, scale, subtract, type Vector } from "../geometry/vector.js";
import { grouped } from "../text.js";
import { bulkOf } from "../verdict/measure/bulk.js";
import { measureCoverage } from "../verdict/measure/coverage.js";
import { place } from "../verdict/measure/placement.js";
import { sampleOf, withoutFarPoints } from "../verdict/measure/sample.js";
import { meanHeightMm, surfaceOf } from "../verdict/measure/surface.js";
import { allowanceOf } from "./allowance.js";
import { checkNotHollow, NotConvexError } from "./dents.js";
import { fitPlanes } from "./fit-planes.js";
import type { Model } from "./model.js";
import { Moments, normalOf, type Plane } from "./moments.js";

/** With fewer, not even a stone of a few large facets is measured well. */
export const FEWEST_POINTS_TO_ENROL = 5000;
/** With fewer, the girdle facets of a brilliant get too few points to be found. */
export const ENOUGH_POINTS_TO_ENROL = 20_000;
/** With this many, the noise left in a facet is far below any scanner's systematic error. */
export const MOST_POINTS_TO_ENROL = 250_000;
/** About the difference between two stones cut to one design. */
const COARSEST_SPARSE_FIT_MM = 0.0015;
const LARGEST_GAP = 0.01;
const LARGEST_STRAY_SHARE = 0.05;
/** In parts of the stone's radius. A cloud that fits no better than this is no surface of a stone. */
const LARGEST_NOISE = 0.015;

export interface Enrolment extends Dents {
  /** In the cloud's own coordinates. */
  readonly polytope: Polytope;
  /** The standard deviation of a point from its facet, as measured. */
  readonly noiseMm: number;
  readonly pointsUsed: number;
  /** How many of those were dust or phantoms, and had no say. */
  readonly strays: number;
}

/** Fits a reference to a cloud, in millimetres, of a stone's whole surface. */
export function enrol(points: PointSet): Enrolment {
  checkEnough(points);
  const sample = sampleOf(points, MOST_POINTS_TO_ENROL);
  const near = withoutFarPoints(sample);
  if (bulkOf(near).isFlat) throw new InputError("the cloud is flat: it encloses no volume. Scan the whole stone.");
  const middle = Moments.of(near.coordinates, new Uint32Array(pointCount(near)).keys()).mean();
  const fit = fitPlanes(relativeTo(near, middle));
  const { model } = fit;
  const polytope = solidOf(model.planes, middle);
  const { isOnStone, ...dents } = allowanceOf(fit, polytope.facets.length);
  const isKept = (point: number) => isOnStone[point] === 1;
  const pointsUsed = pointCount(sample);
  const strays = pointsUsed - model.distances.filter((_, point) => isKept(point)).length;
  const enrolment = { polytope, ...dents, noiseMm: model.noiseMm, pointsUsed, strays };
  checkFits(enrolment);
  checkNotHollow(dents, polytope);
  checkWhole(enrolment, model, middle, isKept);
  checkDenseEnough(enrolment);
  return enrolment;
}

function checkEnough(points: PointSet): void {
  if (points.dimension !== 3) {
    throw new InputError(`a stone's cloud has 3 dimensions, and this one has ${points.dimension}.`);
  }
  if (pointCount(points) >= FEWEST_POINTS_TO_ENROL) return;
  throw new InputError(
    `its ${grouped(pointCount(points))} points are too few to fit a reference to. ` +
      `Scan at least ${grouped(FEWEST_POINTS_TO_ENROL)}, and better ${grouped(ENOUGH_POINTS_TO_ENROL)} or more, or give a mesh.`,
  );
}

export function solidOf(planes: readonly Plane[], middle: Vector): Polytope {
  const normals = Float64Array.from(planes.flatMap(normalOf));
  const offsets = Float64Array.from(planes, (plane) => plane.offset + dot(normalOf(plane), middle));
  return polytopeFromHalfspaces({ dimension: 3, normals, offsets });
}

export function checkFits({ polytope, noiseMm, strays, pointsUsed }: Enrolment): void {
  const radiusMm = meanHeightMm(polytope);
  const isScattered = noiseMm > LARGEST_NOISE * radiusMm;
  if (!isScattered && strays <= LARGEST_STRAY_SHARE * pointsUsed) return;
  const misfit = isScattered
    ? `the points scatter by ${Math.round(UM_PER_MM * noiseMm)} µm about`
    : `${percent(strays / pointsUsed)} of the points lie off`;
  throw new NotConvexError(
    `the cloud is too noisy or too hollow for a convex reference to identify the stone: ${misfit} the best fit. ` +
      "Remove the holder and the background from the cloud, and check that it holds one convex stone.",
  );
}

/** Where no points were seen, the planes around the place run on until they meet, and the reference would be invented. */
function checkWhole({ polytope, dentMm }: Enrolment, model: Model, middle: Vector, isKept: (point: number) => boolean) {
  const surface = surfaceOf(polytope);
  const pose = { ...identityPose(3), translation: Float64Array.from(subtract(middle, polytope.centroid)) };
  const placed = place(surface, { dimension: 3, coordinates: model.coordinates }, { pose, scale: 1 });
  const { gap, gapByFacet } = measureCoverage(surface, placed, isKept, dentMm);
  if (gap <= LARGEST_GAP) return;
  const towards = [0, 1, 2].map((axis) =>
    dot(
      gapByFacet,
      surface.planes.map(({ normal }) => normal[axis]),
    ),
  );
  const direction = scale(towards, 1 / Math.max(...towards.map(Math.abs))).map((part) => Number(part.toFixed(1)) + 0);
  throw new InputError(
    `the cloud misses part of the stone's surface, mostly on the side that faces (${direction.join(", ")}). ` +
      "A reference needs every side: scan the stone again in a second position, and join the two clouds.",
  );
}

function checkDenseEnough({ pointsUsed, dentRmsMm }: Enrolment): void {
  if (pointsUsed >= ENOUGH_POINTS_TO_ENROL || dentRmsMm <= COARSEST_SPARSE_FIT_MM) return;
  throw new InputError(
    `its ${grouped(pointsUsed)} points are too few for this stone: they fix its facets only to ` +
      `${(UM_PER_MM * dentRmsMm).toFixed(1)} µm RMS, so another stone of the same design would pass for it. ` +
      `Scan ${grouped(ENOUGH_POINTS_TO_ENROL)} or more.`,
  );
}

function percent(share: number): string {
  return `${Math.round(100 * share)}%`;
}
