import { heightOver, Moments, normalOf, type Plane, planeThrough } from "../../enrolment/moments.js";
import { pointAt, pointCount } from "../../geometry/points.js";
import { seededRandom } from "../../geometry/random.js";
import type { PointSet } from "../../geometry/types.js";
import { cross, norm, subtract, unit } from "../../geometry/vector.js";
import { sampleOf } from "../../verdict/measure/sample.js";

const SAMPLE = 1000;
const TRIANGLES_TRIED = 300;
const REFITS = 6;
const BAND = 4.5;
/** In parts of the tolerance. Points without noise are still rounded. */
const THINNEST = 0.02;

/** A flat sheet of points, which all lie within `band` of its plane. */
export interface Sheet {
  readonly plane: Plane;
  readonly band: number;
  /** The share of the points that it holds. */
  readonly share: number;
}

/** The plane that holds the most points. `tolerance` must be over their noise, to which the band then shrinks. */
export function largestSheet(points: PointSet, tolerance: number): Sheet | undefined {
  const sample = sampleOf(points, SAMPLE);
  const count = pointCount(sample);
  const random = seededRandom(1);
  let best: { plane: Plane; held: number } | undefined;
  for (let triangle = 0; triangle < TRIANGLES_TRIED && (best?.held ?? 0) < 0.9 * count; triangle++) {
    const [a, b, c] = [0, 1, 2].map(() => pointAt(sample, random.integer(count)));
    const area = cross(subtract(b, a), subtract(c, a));
    if (norm(area) === 0) continue;
    const plane = planeThrough(a, unit(area));
    let held = 0;
    for (let at = 0; at < 3 * count; at += 3)
      if (Math.abs(heightOver(plane, sample.coordinates, at)) <= tolerance) held++;
    if (held > (best?.held ?? 3)) best = { plane, held };
  }
  if (!best) return undefined;
  let sheet = { plane: best.plane, band: tolerance, share: best.held / count };
  for (let refit = 0; refit < REFITS; refit++) {
    const held = new Moments();
    for (let point = 0; point < count; point++)
      if (liesIn(sheet, sample.coordinates, point)) held.add(sample.coordinates, point);
    if (held.count <= 3) return undefined;
    const plane = held.plane(normalOf(sheet.plane), THINNEST * tolerance);
    const noise = Math.sqrt(Math.max(0, held.squaresAbout(plane)) / (held.count - 3));
    const band = Math.min(Math.max(BAND * noise, THINNEST * tolerance), BAND * tolerance);
    sheet = { plane, band, share: held.count / count };
  }
  return sheet;
}

export function liesIn({ plane, band }: Sheet, coordinates: ArrayLike<number>, point: number): boolean {
  return Math.abs(heightOver(plane, coordinates, 3 * point)) <= band;
}
