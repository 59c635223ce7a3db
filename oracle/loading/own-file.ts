import { InputError } from "../errors.js";
import type { Shape } from "../formats/shape.js";
import { meshVolume } from "../geometry/closed-mesh.js";
import { convexDistance, facetToward } from "../geometry/gauge.js";
import { MeshTree } from "../geometry/mesh-tree.js";
import { boundsOf, cubeAround, pointAt, pointCount } from "../geometry/points.js";
import type { Mesh, PointSet, Polytope } from "../geometry/types.js";
import { addScaled, dot, mean, norm, rowAt, scale, subtract, type Vector } from "../geometry/vector.js";
import { sampleOf } from "../verdict/measure/sample.js";
import { quantile } from "../verdict/measure/statistics.js";
import { referenceOf } from "./reference-of.js";

export const OWN_FILE =
  "This proves nothing: the scan is the very measurement that the reference was made from, which anyone can copy. " +
  "Scan the stone again.";

const PROBES = 32;
const SHIFTS = 16;
/** In parts of the stone's radius. A scan that is turned by a few degrees lies further off. */
const SAME_FRAME = 0.004;
/** In parts of the stone's radius: above the rounding of any file format, and far below two runs of any scanner. */
const SAME_MODEL = 3e-5;
/** A fit averages that rounding away, and the noise too, so that two runs lie closer. */
const SAME_FIT = 2e-6;

interface Scan {
  readonly shape: Shape;
  readonly points: PointSet;
}

/**
 * Whether a scan's file gives this very reference, in the same frame. A registered reference keeps its axes but not
 * its place, so without `centroid` the scan may be shifted.
 */
export function isOwnFile({ shape, points }: Scan, reference: Polytope, centroid?: Vector): boolean {
  if (points.dimension !== 3 || reference.dimension !== 3) return false;
  const sample = sampleOf(points, PROBES);
  const probes = Array.from({ length: pointCount(sample) }, (_, probe) => pointAt(sample, probe));
  const centre = centroid ?? centreAmong(probes, reference);
  const offs = probes.map((probe) => Math.abs(convexDistance(reference, subtract(probe, centre)) - 1));
  // A quarter is enough, since much of a rough stone lies under its hull.
  if (quantile(offs, 0.25) > SAME_FRAME) return false;
  try {
    const { polytope, fit } = referenceOf(shape);
    const shift = centroid ? subtract(polytope.centroid, centroid) : [0, 0, 0];
    const reach = Math.max(reachOf(polytope, shift, reference), reachOf(reference, scale(shift, -1), polytope));
    return reach <= 1 + (fit ? SAME_FIT : SAME_MODEL);
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/**
 * The same for a hollow stone, whose hull says too little. Drawing a surface through a cloud takes seconds, so it is
 * done only for a scan that lies on this one unturned.
 */
export function isOwnHollowFile({ shape, points }: Scan, surface: Mesh): boolean {
  if (points.dimension !== 3) return false;
  const tree = new MeshTree(surface);
  const sample = sampleOf(points, PROBES);
  const probes = Array.from({ length: pointCount(sample) }, (_, probe) => pointAt(sample, probe));
  const pullsFrom = (origin: Vector) =>
    probes.map((probe) => {
      const [x, y, z] = subtract(probe, origin);
      return subtract([x, y, z], tree.nearest(x, y, z).foot);
    });
  const { centre, radius } = cubeAround(boundsOf({ dimension: 3, coordinates: surface.vertices }));
  let origin = subtract(mean(probes), centre);
  for (let shift = 0; shift < 2 * SHIFTS; shift++) origin = addScaled(origin, 2, mean(pullsFrom(origin)));
  if (quantile(pullsFrom(origin).map(norm), 0.75) > SAME_FRAME * radius) return false;
  try {
    const own = referenceOf(shape).surface;
    const isAlike = own?.triangles.length === surface.triangles.length;
    return isAlike && Math.abs(meshVolume(own) / meshVolume(surface) - 1) <= SAME_FIT;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

/** Moves the solid by the probes' mean misfit. Each pulls along one axis of three, so a step of twice that is safe. */
function centreAmong(probes: readonly Vector[], reference: Polytope): number[] {
  let centre = mean(probes);
  for (let shift = 0; shift < SHIFTS; shift++) {
    const pulls = probes.map((probe) => {
      const row = rowAt(reference.rows, facetToward(reference, subtract(probe, centre)), 3);
      return scale(row, (dot(row, subtract(probe, centre)) - 1) / (norm(row) * norm(row)));
    });
    centre = addScaled(centre, 2, mean(pulls));
  }
  return centre;
}

/** How far a shifted solid's corners reach, in multiples of another solid. */
function reachOf({ vertices }: Polytope, shift: Vector, other: Polytope): number {
  let reach = 0;
  for (let vertex = 0; vertex < vertices.length / 3; vertex++) {
    reach = Math.max(reach, convexDistance(other, addScaled(rowAt(vertices, vertex, 3), 1, shift)));
  }
  return reach;
}
