import { Kind } from "../verdict/examine/outliers.js";
import type { Survey } from "../verdict/examine/survey.js";
import { directionCell, directionCount } from "../verdict/measure/directions.js";
import { cube } from "../verdict/measure/statistics.js";

const SIDE = 8;

/**
 * Cuts the reference into narrow cones from its centroid. Each grows with the cube of its points' convex distance, and
 * one that holds no point is taken to be unchanged.
 */
export function scannedVolumeMm3({ surface, sample, kinds, placement }: Survey): number {
  const { polytope, planes, probes } = surface;
  const counts = new Float64Array(directionCount(SIDE));
  const cubes = new Float64Array(directionCount(SIDE));
  for (let index = 0; index < kinds.length; index++) {
    if (kinds[index] === Kind.stray) continue;
    const cone = coneOf(sample.positions, index);
    counts[cone]++;
    cubes[cone] += cube(sample.distances[index]);
  }
  // Probes stand for equal areas, so each one's share of the volume is as its facet's height.
  let [before, after] = [0, 0];
  for (const [probe, facet] of probes.facets.entries()) {
    const cone = coneOf(probes.positions, probe);
    before += planes[facet].heightMm;
    after += planes[facet].heightMm * (counts[cone] > 0 ? cubes[cone] / counts[cone] : 1);
  }
  return (polytope.volume * cube(placement.scale) * after) / before;
}

function coneOf(positions: Float64Array, index: number): number {
  return directionCell(positions[3 * index], positions[3 * index + 1], positions[3 * index + 2], SIDE);
}
