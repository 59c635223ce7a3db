import { identityMatrix } from "../../geometry/matrix.js";
import { pointCount } from "../../geometry/points.js";
import type { PointSet, Pose } from "../../geometry/types.js";
import { dotRow, norm, subtract } from "../../geometry/vector.js";
import { roughPose } from "../../matcher/align.js";
import { locate } from "../../matcher/locate.js";
import { type Bulk, bulkOf } from "../measure/bulk.js";
import { bandsMm, type ErrorModel, pointsNeeded } from "../measure/error-model.js";
import { deviationsOf, type Placed, type Placement } from "../measure/placement.js";
import { sampleOf, withoutFarPoints } from "../measure/sample.js";
import { median } from "../measure/statistics.js";
import type { Surface } from "../measure/surface.js";
import { fitScan } from "./fit.js";
import { measureNoiseMm } from "./noise.js";
import { type Band, OutlierSorter } from "./outliers.js";

/** Past this many points, a facet's error is all systematic and more of them tell nothing new. */
const SAMPLE_POINTS = 100_000;
const MOST_SAMPLE_POINTS = 1_000_000;
/** This many points show plainly enough how a scan differs that lies mostly off its reference. */
const MISFIT_SAMPLE_POINTS = 4000;
/** Enough to find the scan's bulk and its turn. */
const BODY_POINTS = 10_000;
/** In the scan's own radii, how far from the centroid the mean of a complete scan can lie, however uneven it is. */
const FURTHEST_MEAN = 0.7;

/** A scan laid on its reference, before anything is judged. */
export interface Survey {
  readonly surface: Surface;
  readonly bulk: Bulk;
  readonly placement: Placement;
  readonly measuredNoiseMm: number;
  /** The stated errors, with the measured noise where that is larger, so that noise never passes for a difference. */
  readonly model: ErrorModel;
  readonly band: Band;
  /** An even sample of the scan, or all of it, and the `Kind` of each of its points. */
  readonly sample: Placed;
  readonly kinds: Uint8Array;
  readonly sorter: OutlierSorter;
}

export function surveyScan(surface: Surface, points: PointSet, stated: ErrorModel): Survey {
  const count = pointCount(points);
  const body = withoutFarPoints(sampleOf(points, BODY_POINTS));
  const bulk = bulkOf(body);
  const start = startingPlacement(surface, body, bulk);
  const statedBandsMm = bandsMm(surface.planes, stated, count);
  const sampleSize = isFarOff(
    surface,
    body,
    start,
    statedBandsMm.map((mm) => mm + stated.dentMm),
  )
    ? MISFIT_SAMPLE_POINTS
    : SAMPLE_POINTS;
  const sampled = sampleOf(
    points,
    Math.min(Math.max(sampleSize, pointsNeeded(stated, surface.planes.length)), MOST_SAMPLE_POINTS),
  );
  const fit = fitScan(surface, sampled, start, stated, statedBandsMm);
  const measuredNoiseMm = measureNoiseMm(surface, fit);
  const model = { ...stated, noiseMm: Math.max(stated.noiseMm, measuredNoiseMm) };
  const outsideMm = bandsMm(surface.planes, model, count);
  const band = { outsideMm, insideMm: outsideMm.map((mm) => mm + model.dentMm) };
  const sorter = new OutlierSorter(surface, fit.placed, band);
  const placement = { pose: fit.pose, scale: fit.scale };
  return {
    surface,
    bulk,
    placement,
    measuredNoiseMm,
    model,
    band,
    sample: fit.placed,
    kinds: sorter.kindsOf(fit.placed),
    sorter,
  };
}

function isFarOff(surface: Surface, body: PointSet, start: Placement, bands: Float64Array): boolean {
  const { facets, deviationsMm } = deviationsOf(surface, body, start);
  return 2 * deviationsMm.filter((mm, index) => Math.abs(mm) > 2 * bands[facets[index]]).length > facets.length;
}

function startingPlacement(surface: Surface, body: PointSet, bulk: Bulk): Placement {
  const pose = startingPose(surface, body, bulk);
  return { pose, scale: median(locate(surface.polytope, sampleOf(body, 2000), pose).distances) || 1 };
}

function startingPose({ polytope }: Surface, body: PointSet, bulk: Bulk): Pose {
  const centredWith = (rotation: Float64Array) => ({
    rotation,
    translation: new Float64Array(3).map((_, row) => -dotRow(rotation, row, bulk.mean)),
  });
  if (bulk.isFlat) return centredWith(identityMatrix(3));
  const pose = roughPose(polytope, body);
  const centred = centredWith(pose.rotation);
  // With its scale free, a whole stone of another shape can shrink on to one corner of the reference, and seem to fit.
  const isInCorner =
    bulk.openness === 0 && norm(subtract(pose.translation, centred.translation)) > bulk.radiusMm * FURTHEST_MEAN;
  return isInCorner ? centred : pose;
}
