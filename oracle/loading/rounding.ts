import { InputError } from "../errors.js";
import { directionsOf } from "../geometry/mesh.js";
import type { Mesh } from "../geometry/types.js";
import { stratifiedIndices } from "../verdict/measure/sample.js";
import { isStoneLength, lengthOf } from "./stone-size.js";

/** Up to here a verdict takes the rounding for a scanner's error. Past it, the moved facets look like another stone's. */
const COARSEST_GRID_MM = 0.022;
const PROBES = 300;
/** A block or an octahedron may well have whole numbers for corners. A solid that faces this many ways does not. */
const FEWEST_DIRECTIONS = 28;
/** With this many, a facet has enough corners for their rounding to pass as noise, as a cloud's does. */
const MOST_TRIANGLES = 10_000;

/** Refuses a mesh, in millimetres, whose corners were rounded. Its surface is sampled, so no verdict could see that. */
export function checkNotRounded(mesh: Mesh): void {
  if (mesh.triangles.length > 3 * MOST_TRIANGLES) return;
  const probes = stratifiedIndices(mesh.vertices.length / 3, PROBES);
  const gridMm = Math.min(
    ...[0, 1, 2].map((axis) => stepOf(Float64Array.from(probes, (at) => mesh.vertices[3 * at + axis]))),
  );
  if (gridMm <= COARSEST_GRID_MM || directionsOf(mesh, FEWEST_DIRECTIONS) < FEWEST_DIRECTIONS) return;
  // A file in micrometres is rounded to whole ones, and what it lacks is its units.
  if (!isStoneLength(lengthOf({ dimension: 3, coordinates: mesh.vertices }))) return;
  throw new InputError(
    `its corners are rounded to a grid of ${Number(gridMm.toPrecision(2))} mm, which moves its facets further than ` +
      "two stones of one design differ. Export it again with more decimals, to 0.001 mm or finer.",
  );
}

/** The least gap between values, if every gap is a multiple of it. Else 0. */
function stepOf(values: Float64Array): number {
  const gaps = values
    .sort()
    .subarray(1)
    .map((value, at) => value - values[at])
    .filter((gap) => gap > 1e-5);
  const step = Math.min(...gaps);
  return gaps.length > 3 && gaps.every((gap) => Math.abs(gap / step - Math.round(gap / step)) < 0.02) ? step : 0;
}
