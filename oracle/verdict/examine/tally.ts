import { pointsAt } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { rowAt } from "../../geometry/vector.js";
import { BATCH, Kernel } from "../../kernel/kernel.js";
import { HIGHEST, LOWEST, SUMS_LENGTH } from "../../kernel/layout.js";
import { Neighbours } from "../measure/neighbours.js";
import { batchesOf, type Placement, place } from "../measure/placement.js";
import { fitOfSums, type PlaneFit } from "../measure/plane-fit.js";
import type { Surface } from "../measure/surface.js";
import { type Band, inBands, OFF_BANDS } from "./outliers.js";

/** With more points than this off the surface, a scan is not plain. */
const MOST_OFF = 5000;

/** What every point of a scan shows, where each lies on the reference or is a lone stray. */
export interface Tally {
  /** Through all points but the strays. */
  readonly fits: PlaneFit[];
  /** For each facet, the deviations of its points furthest inside and outside, or 0. */
  readonly lowestMm: readonly number[];
  readonly highestMm: readonly number[];
  /** Furthest first. */
  readonly strays: number[];
}

/**
 * One pass over a scan that keeps nothing for each point. None if a point beyond the band has another off the surface
 * within `companyMm`, since the two may then be a chip or a speck.
 */
export function tallyScan(
  surface: Surface,
  points: PointSet,
  placement: Placement,
  band: Band,
  companyMm: number,
): Tally | undefined {
  const passed = sumWithinBand(surface, points, placement, band);
  if (!passed) return undefined;
  const { sums, off } = passed;
  const placed = place(surface, pointsAt(points, off), placement);
  const offsets = off.map((_, at) => Math.abs(inBands(placed, at, band)));
  const beyond = [...off.keys()].filter((at) => offsets[at] > 1);
  const neighbours = new Neighbours(placed.positions, companyMm, () => true);
  if (beyond.some((at) => neighbours.around(rowAt(placed.positions, at, 3), 2).length > 1)) return undefined;
  const ofEach = (entry: number) => surface.planes.map((_, facet) => sums[SUMS_LENGTH * facet + entry]);
  return {
    fits: surface.planes.map((plane, facet) => fitOfSums(plane, sums, facet)),
    lowestMm: ofEach(LOWEST),
    highestMm: ofEach(HIGHEST),
    strays: beyond.sort((a, b) => offsets[b] - offsets[a] || a - b).map((at) => off[at]),
  };
}

function sumWithinBand(surface: Surface, points: PointSet, placement: Placement, band: Band) {
  return Kernel.with(3, surface.polytope.rows, (kernel) => {
    const { listBeyond, sumGroups } = kernel.run;
    const lows = kernel.copyOf(band.insideMm.map((mm) => -OFF_BANDS * mm)).byteOffset;
    const highs = kernel.copyOf(band.outsideMm.map((mm) => OFF_BANDS * mm)).byteOffset;
    const sums = kernel.doubles(SUMS_LENGTH * surface.planes.length);
    const [list, groups] = [kernel.ints(BATCH), kernel.ints(BATCH)];
    const off: number[] = [];
    for (const [start, batch] of batchesOf(kernel, surface, points, placement)) {
      const [facets, deviations, count] = [batch.facets.byteOffset, batch.deviationsMm.byteOffset, batch.facets.length];
      const found = listBeyond(deviations, facets, count, lows, highs, list.byteOffset);
      if (off.length + found > MOST_OFF) return undefined;
      groups.set(batch.facets);
      for (const index of list.subarray(0, found)) {
        off.push(start + index);
        if (Math.abs(inBands(batch, index, band)) > 1) groups[index] = -1;
      }
      sumGroups(batch.positions.byteOffset, facets, deviations, groups.byteOffset, count, sums.byteOffset);
    }
    return { sums: sums.slice(), off };
  });
}
