/** Ways in which one simulated stone differs from another. Each result is given in its source's coordinates. */
import { InputError } from "../errors.js";
import { halfspacesOf, polytopeFromHalfspaces } from "../geometry/polytope.js";
import type { Random } from "../geometry/random.js";
import type { Polytope } from "../geometry/types.js";
import { addScaled, dot, rowAt, unit, type Vector } from "../geometry/vector.js";

export interface Perturbation {
  /** The standard deviation of a facet's tilt, about each axis in its plane. */
  readonly degrees: number;
  /** The standard deviation of a facet's movement along its normal. */
  readonly shiftMm: number;
}

/** The same body with its centroid at the origin. */
export function centred(polytope: Polytope): Polytope {
  return { ...polytope, centroid: new Float64Array(polytope.dimension) };
}

/** Each facet tilted about its own middle and moved, as cutting errors do. A sliver may vanish. */
export function perturb(polytope: Polytope, random: Random, { degrees, shiftMm }: Perturbation): Polytope {
  const { dimension, normals, offsets } = halfspacesOf(polytope);
  for (const [facet, { middle }] of polytope.facets.entries()) {
    const normal = rowAt(normals, facet, dimension);
    normal.set(unit(normal.map((value) => value + (random.normal() * degrees * Math.PI) / 180)));
    offsets[facet] = dot(normal, addScaled(polytope.centroid, 1, middle)) + random.normal() * shiftMm;
  }
  return polytopeFromHalfspaces({ dimension, normals, offsets });
}

/** The body with one facet polished further down. */
export function repolished(polytope: Polytope, facet: number, depthMm: number): Polytope {
  if (polytope.facets[facet] === undefined) {
    throw new InputError(`There is no facet ${facet}. Name one from 0 to ${polytope.facets.length - 1}.`);
  }
  const halfspaces = halfspacesOf(polytope);
  halfspaces.offsets[facet] -= depthMm;
  return polytopeFromHalfspaces(halfspaces);
}

/** The body scaled about its centroid. */
export function scaled(polytope: Polytope, factor: number): Polytope {
  if (!(factor > 0 && Number.isFinite(factor)))
    throw new InputError(`Cannot scale by ${factor}. Give a factor above 0.`);
  const times = (values: Float64Array) => values.map((value) => value * factor);
  const areaFactor = factor ** (polytope.dimension - 1);
  return {
    ...polytope,
    rows: polytope.rows.map((value) => value / factor),
    facets: polytope.facets.map(({ corners, area, middle }) => ({
      corners,
      area: area * areaFactor,
      middle: times(middle),
    })),
    vertices: times(polytope.vertices),
    volume: polytope.volume * areaFactor * factor,
  };
}

/** The body's image in the plane `x = 0`. */
export function mirrored(polytope: Polytope): Polytope {
  const flip = (values: Float64Array) => values.map((value, i) => (i % polytope.dimension === 0 ? -value : value));
  return {
    ...polytope,
    rows: flip(polytope.rows),
    facets: polytope.facets.map(({ corners, area, middle }) => ({
      corners: corners.toReversed(),
      area,
      middle: flip(middle),
    })),
    vertices: flip(polytope.vertices),
    centroid: flip(polytope.centroid),
  };
}

/** The body with a flake knocked off its furthest corner in a direction. */
export function chipped(polytope: Polytope, direction: Vector, depthMm: number): Polytope {
  const { dimension, normals, offsets } = halfspacesOf(polytope);
  const normal = unit(direction);
  const heights = Array.from({ length: polytope.vertices.length / dimension }, (_, corner) =>
    dot(normal, addScaled(polytope.centroid, 1, rowAt(polytope.vertices, corner, dimension))),
  );
  return polytopeFromHalfspaces({
    dimension,
    normals: Float64Array.of(...normals, ...normal),
    offsets: Float64Array.of(...offsets, Math.max(...heights) - depthMm),
  });
}
