import { halfspacesOf, polytopeFromHalfspaces } from "../geometry/polytope.js";
import type { Random } from "../geometry/random.js";
import type { Polytope } from "../geometry/types.js";
import { addScaled, dot, rowAt, unit, type Vector } from "../geometry/vector.js";

const DEPTH_MM = { least: 0.01, most: 0.04 };
/** A facet that is polished again comes out at a slightly different angle: this, in radians about each axis. */
const NEW_TILT = 0.002;

/** A simulated stone with each facet that `isTouched` picks, by its normal, polished 10 to 40 µm further down. */
export function recut(stone: Polytope, random: Random, isTouched: (normal: Vector) => boolean): Polytope {
  const { normals, offsets } = halfspacesOf(stone);
  for (const [facet, { middle }] of stone.facets.entries()) {
    const normal = rowAt(normals, facet, 3);
    if (!isTouched(normal)) continue;
    normal.set(unit(normal.map((part) => part + NEW_TILT * random.normal())));
    offsets[facet] = dot(normal, addScaled(stone.centroid, 1, middle)) - random.uniform(DEPTH_MM.least, DEPTH_MM.most);
  }
  return polytopeFromHalfspaces({ dimension: 3, normals, offsets });
}

/** The usual disguise: a new crown and girdle on the old pavilion. The table is on +z, as in the simulated cuts. */
export function withNewCrown(stone: Polytope, random: Random): Polytope {
  return recut(stone, random, (normal) => normal[2] > -0.2);
}
