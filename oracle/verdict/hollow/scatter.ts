/** How a scan's points scatter about a hollow stone's surface, apart from any difference in shape. */
import { median, quantile, robustSpread, square } from "../measure/statistics.js";
import { type Laid, NO_SITE } from "./lay.js";
import type { Skin } from "./skin.js";

const MOST_MEASURED = 20_000;
/** No re-meshing that leaves a stone recognisable moves its surface by a larger part of its relief. */
const MOST_SMOOTHING = 0.35;
/** Smoothing is read from this share of the points, those of most relief, and from all but this share of those. */
const RUGGED_SHARE = 0.25;
const FURTHEST_SHARE = 0.1;
/** One normal error in ten is larger than the first. The second leaves room for the noise being mismeasured. */
const NORMAL_90 = 1.645;
const NOISE_MARGIN = 1.15;

export interface Scatter {
  /** The standard deviation of a point, where the surface is plain. */
  readonly noiseMm: number;
  /** What more it scatters by, for each millimetre of relief: the mark of a mesh or a filter, in the scan or the reference. */
  readonly smoothing: number;
  /** The middle deviation of each patch. */
  readonly levelsMm: Float64Array;
}

export function scatterOf({ patchOfSite, patchCount, reliefsMm }: Skin, { deviationsMm, sites }: Laid): Scatter {
  const stride = Math.ceil(sites.length / MOST_MEASURED);
  const measured: number[] = [];
  for (let index = 0; index < sites.length; index += stride) if (sites[index] !== NO_SITE) measured.push(index);
  const byPatch = Array.from({ length: patchCount }, (): number[] => []);
  for (const index of measured) byPatch[patchOfSite[sites[index]]].push(deviationsMm[index]);
  const levelsMm = Float64Array.from(byPatch, median);
  const reliefs = measured.map((index) => reliefsMm[sites[index]]);
  const [plainMm, ruggedMm] = [median(reliefs), quantile(reliefs, 1 - RUGGED_SHARE)];
  // Two points at one site are as near as any, so a difference in shape moves both alike.
  const lastAtSite = new Float64Array(reliefsMm.length).fill(Number.NaN);
  const steps: number[] = [];
  for (let index = 0; index < sites.length && steps.length < MOST_MEASURED; index++) {
    const site = sites[index];
    if (site === NO_SITE || reliefsMm[site] > plainMm) continue;
    if (!Number.isNaN(lastAtSite[site])) steps.push(deviationsMm[index] - lastAtSite[site]);
    lastAtSite[site] = deviationsMm[index];
  }
  const noiseMm = robustSpread(steps) * Math.SQRT1_2;
  const offLevel = (index: number) => (deviationsMm[index] - levelsMm[patchOfSite[sites[index]]]) / NORMAL_90;
  const plain = measured.filter((_, at) => reliefs[at] <= plainMm).map((index) => Math.abs(offLevel(index)));
  const floorMm = NOISE_MARGIN * Math.max(noiseMm, quantile(plain, 0.5) * NORMAL_90 * 1.4826);
  const needed = measured
    .filter((_, at) => reliefs[at] >= ruggedMm && reliefs[at] > 0)
    .map((index) => Math.sqrt(Math.max(0, square(offLevel(index)) - square(floorMm))) / reliefsMm[sites[index]]);
  return { noiseMm, levelsMm, smoothing: Math.min(quantile(needed, 1 - FURTHEST_SHARE), MOST_SMOOTHING) };
}
