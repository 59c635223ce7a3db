import { InputError } from "../errors.js";
import { UM_PER_MM } from "../evidence/units.js";
import type { Dents } from "../formats/shape.js";
import { meshArea, sampleSurface } from "../geometry/mesh.js";
import { pointAt, pointCount } from "../geometry/points.js";
import { halfspacesOf } from "../geometry/polytope.js";
import type { Halfspaces, Mesh, Polytope } from "../geometry/types.js";
import { dotRow, mean, norm, rowAt, subtract, type Vector } from "../geometry/vector.js";
import { areaOf, meanHeightMm } from "../verdict/measure/surface.js";

export const NO_DENTS: Dents = { dentMm: 0, dentRmsMm: 0 };

/** No convex solid can stand for the stone. Its true surface still may. */
export class NotConvexError extends InputError {}

const SAMPLES = 10_000;
/** The deepest place is found to within this share of the stone's radius. */
const PRECISION = 1e-4;
/** Shares of the stone's radius. Past them, the allowance for dents would let another stone through. */
const DEEPEST_DENT = 0.06;
const LARGEST_DENT_RMS = 0.005;
/** A closed surface has about the area of its hull, or more. */
const LEAST_AREA = 0.95;

/** How far a mesh's surface lies inside its hull. Refuses a mesh that is open, or too hollow to be identified. */
export function dentsOf(mesh: Mesh, hull: Polytope): Dents {
  checkClosed(mesh, hull);
  const planes = halfspacesOf(hull);
  const samples = sampleSurface(mesh, SAMPLES);
  const depths = Array.from({ length: pointCount(samples) }, (_, at) => depthUnder(planes, [pointAt(samples, at)]));
  const dentRmsMm = Math.sqrt(depths.reduce((sum, depth) => sum + depth * depth, 0) / depths.length);
  const sampled = { dentMm: Math.max(0, ...depths), dentRmsMm };
  checkNotHollow(sampled, hull);
  const precisionMm = PRECISION * meanHeightMm(hull);
  const dentMm = deepest(mesh, planes, sampled.dentMm, precisionMm);
  return dentMm < precisionMm ? NO_DENTS : checkNotHollow({ dentMm, dentRmsMm }, hull);
}

export function checkClosed(mesh: Mesh, hull: Polytope): void {
  const covered = meshArea(mesh) / areaOf(hull);
  if (covered < LEAST_AREA) {
    throw new NotConvexError(
      `the mesh is open or very hollow: its faces have ${Math.round(100 * covered)}% of the area of its convex hull. ` +
        "Check that the file is whole, and that it holds one stone and nothing else.",
    );
  }
}

export function checkNotHollow(dents: Dents, hull: Polytope): Dents {
  const radiusMm = meanHeightMm(hull);
  if (dents.dentMm <= DEEPEST_DENT * radiusMm && dents.dentRmsMm <= LARGEST_DENT_RMS * radiusMm) return dents;
  const micrometres = (lengthMm: number) => `${Math.round(UM_PER_MM * lengthMm)} µm`;
  throw new NotConvexError(
    "the stone is too hollow for a convex reference to identify it: its surface lies up to " +
      `${micrometres(dents.dentMm)} inside its convex hull (${micrometres(dents.dentRmsMm)} RMS), and at this size the limit is ` +
      `${micrometres(DEEPEST_DENT * radiusMm)} (${micrometres(LARGEST_DENT_RMS * radiusMm)} RMS).`,
  );
}

/** For one point, its depth under the nearest plane. For several, a depth that nothing between them passes. */
function depthUnder({ normals, offsets }: Halfspaces, corners: readonly Vector[]): number {
  let least = Number.POSITIVE_INFINITY;
  for (let facet = 0; facet < offsets.length; facet++) {
    let lowest = Number.POSITIVE_INFINITY;
    for (let corner = 0; corner < corners.length; corner++) {
      lowest = Math.min(lowest, dotRow(normals, facet, corners[corner]));
    }
    least = Math.min(least, offsets[facet] - lowest);
  }
  return least;
}

/** The bottom of a groove falls between samples, so each triangle that might go deeper is halved until it cannot. */
function deepest({ vertices, triangles }: Mesh, planes: Halfspaces, knownMm: number, precisionMm: number): number {
  let depthMm = knownMm;
  for (let start = 0; start < triangles.length; start += 3) {
    const pending: Vector[][] = [[0, 1, 2].map((corner) => rowAt(vertices, triangles[start + corner], 3))];
    for (let corners = pending.pop(); corners; corners = pending.pop()) {
      if (depthUnder(planes, corners) <= depthMm + precisionMm) continue;
      const [a, b, c] = longestSideFirst(corners);
      const middle = mean([a, b]);
      depthMm = Math.max(depthMm, ...[a, b, c, middle].map((point) => depthUnder(planes, [point])));
      pending.push([a, middle, c], [middle, b, c]);
    }
  }
  return depthMm;
}

function longestSideFirst(corners: readonly Vector[]): Vector[] {
  const sides = corners.map((corner, at) => norm(subtract(corner, corners[(at + 1) % 3])));
  const first = sides.indexOf(Math.max(...sides));
  return corners.map((_, at) => corners[(first + at) % 3]);
}
