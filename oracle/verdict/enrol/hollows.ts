import type { Dents } from "../../formats/shape.js";
import { addScaled, rowAt } from "../../geometry/vector.js";
import { Neighbours } from "../neighbours.js";
import type { PlaneFit } from "./fit-planes.js";
import { BAND } from "./model.js";
import { normalOf } from "./moments.js";

const FEWEST_IN_DENT = 4;
const MOST_SEEN_ABOVE = 2;

export interface Hollows extends Dents {
  /** 1 for each point that lies in a dent. */
  readonly isDented: Uint8Array;
}

/**
 * Finds where the stone's own surface lies under the fitted facets. A lone point there is a phantom,
 * and so is a deep cluster over which the facet itself was seen: a reflection inside the stone.
 */
export function findHollows({ model, patchRadiusMm }: PlaneFit): Hollows {
  const { coordinates, distances } = model;
  const bandMm = BAND * model.noiseMm;
  const reachMm = patchRadiusMm / 2;
  const sunken = new Neighbours(coordinates, reachMm, (point) => distances[point] < -bandMm);
  const level = new Neighbours(coordinates, reachMm, (point) => Math.abs(distances[point]) <= bandMm);
  const isDented = new Uint8Array(distances.length);
  let dentMm = 0;
  let squares = 0;
  for (let point = 0; point < distances.length; point++) {
    const depthMm = -distances[point];
    if (depthMm <= bandMm) continue;
    const position = rowAt(coordinates, point, 3);
    if (sunken.around(position, FEWEST_IN_DENT).length < FEWEST_IN_DENT) continue;
    const foot = addScaled(position, depthMm, normalOf(model.ownerOf(point)));
    if (depthMm > 2 * reachMm && level.around(foot, MOST_SEEN_ABOVE + 1).length > MOST_SEEN_ABOVE) continue;
    isDented[point] = 1;
    dentMm = Math.max(dentMm, depthMm);
    squares += depthMm * depthMm;
  }
  return { dentMm, dentRmsMm: Math.sqrt(squares / distances.length), isDented };
}
