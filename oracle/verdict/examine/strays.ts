import { pointCount, pointsAt } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { type Deviations, deviationsOf, type Placement, place } from "../measure/placement.js";
import type { Surface } from "../measure/surface.js";
import { inBands, Kind, offsetsOf } from "./outliers.js";
import type { Survey } from "./survey.js";

/** Twice the longest list of dropped points that a report can hold. */
const MOST_SORTED = 20_000;
/** Where the stone itself differs, a point just off the band may be part of the difference. */
export const SURELY_STRAY_BANDS = 3;

/** Keeps the memory for a pass over millions of points small. */
const BATCH_POINTS = 100_000;

export interface Strays {
  /** How many points of the whole scan are dust or phantoms. A lower bound, if very many. */
  readonly count: number;
  /** The furthest of them, as many as the budget allows, in ascending order. */
  readonly dropped: number[];
}

/** Looks at every point of the scan, and not only at the sample. */
export function findStrays(survey: Survey, points: PointSet, budget: number, differs: boolean): Strays {
  const outliers = survey.tally?.strays ?? furthestOutliers(survey, points);
  const placed = place(survey.surface, pointsAt(points, outliers), survey.placement);
  const kinds = outliers.map((_, at) => survey.sorter.kindOf(placed, at));
  const strays = outliers.filter((_, at) =>
    differs
      ? kinds[at] === Kind.stray && Math.abs(inBands(placed, at, survey.band)) > SURELY_STRAY_BANDS
      : kinds[at] === Kind.stray || kinds[at] === Kind.raised,
  );
  return { count: strays.length, dropped: strays.slice(0, budget).sort((a, b) => a - b) };
}

/** The indices of the points off the band, furthest first. */
function furthestOutliers({ surface, placement, sample, band }: Survey, points: PointSet): number[] {
  const count = pointCount(points);
  const deviations = count === sample.facets.length ? sample : deviationsOfAll(surface, points, placement);
  const { offsets, outliers } = offsetsOf(deviations, band);
  const sizes = Float64Array.from(outliers, (index) => Math.abs(offsets[index]));
  const least = sizes.length > MOST_SORTED ? sizes.toSorted()[sizes.length - MOST_SORTED] : 1;
  return outliers
    .filter((_, at) => sizes[at] >= least)
    .sort((a, b) => Math.abs(offsets[b]) - Math.abs(offsets[a]) || a - b)
    .slice(0, MOST_SORTED);
}

function deviationsOfAll(surface: Surface, points: PointSet, placement: Placement): Deviations {
  if (!placement.distortion) return deviationsOf(surface, points, placement);
  const count = pointCount(points);
  const all = { facets: new Uint32Array(count), deviationsMm: new Float64Array(count) };
  for (let start = 0; start < count; start += BATCH_POINTS) {
    const coordinates = points.coordinates.subarray(3 * start, 3 * (start + BATCH_POINTS));
    const batch = place(surface, { dimension: 3, coordinates }, placement);
    all.facets.set(batch.facets, start);
    all.deviationsMm.set(batch.deviationsMm, start);
  }
  return all;
}
