import { pointCount } from "../geometry/points.js";
import { identityPose } from "../geometry/pose.js";
import type { PointSet, Pose } from "../geometry/types.js";
import { align } from "../matcher/align.js";
import { bandsMm, type ErrorModel, pointsNeeded } from "./error-model.js";
import { fitScan } from "./fit.js";
import { measureNoiseMm } from "./noise.js";
import { type Band, OutlierSorter } from "./outliers.js";
import { type Outline, outlineOf } from "./outline.js";
import type { Placed, Placement } from "./placement.js";
import { middleOf, sampleOf, withoutFarPoints } from "./sample.js";
import type { Surface } from "./surface.js";

/** Past this many points, a facet's error is all systematic and more of them tell nothing new. */
const SAMPLE_POINTS = 100_000;
const OUTLINE_POINTS = 10_000;

/** A scan laid on its reference, before anything is judged. */
export interface Survey {
  readonly surface: Surface;
  readonly outline: Outline;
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
  const sampled = sampleOf(points, Math.max(SAMPLE_POINTS, 4 * pointsNeeded(stated)));
  const body = withoutFarPoints(sampled);
  const outline = outlineOf(sampleOf(body, OUTLINE_POINTS));
  const start = outline.isFlat ? centredPose(body) : align(surface.polytope, body);
  const fit = fitScan(surface, sampled, start, stated, bandsMm(surface, stated, count));
  const measuredNoiseMm = measureNoiseMm(surface, fit);
  const model = { ...stated, noiseMm: Math.max(stated.noiseMm, measuredNoiseMm) };
  const outsideMm = bandsMm(surface, model, count);
  const band = { outsideMm, insideMm: outsideMm.map((mm) => mm + model.dentMm) };
  const sorter = new OutlierSorter(surface, fit.placed, band);
  const placement = { pose: fit.pose, scale: fit.scale };
  return {
    surface,
    outline,
    placement,
    measuredNoiseMm,
    model,
    band,
    sample: fit.placed,
    kinds: sorter.kindsOf(fit.placed),
    sorter,
  };
}

function centredPose(points: PointSet): Pose {
  return { ...identityPose(3), translation: Float64Array.from(middleOf(points), (mm) => -mm) };
}
