import { heightOver, Moments, normalOf, type Plane, planeThrough } from "../../enrolment/moments.js";
import { pointAt, pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { addScaled, dot, mean, scale, subtract, tangentsOf, type Vector } from "../../geometry/vector.js";
import { Neighbours } from "../../verdict/measure/neighbours.js";
import { sampleOf, stratifiedIndices } from "../../verdict/measure/sample.js";
import { square } from "../../verdict/measure/statistics.js";
import type { Body } from "./bodies.js";
import { flakesOf, spacingOf } from "./flakes.js";
import { largestSheet, liesIn, type Sheet } from "./sheets.js";
import { indicesOf, pointsWhere, type Sorter, shareOf } from "./sorter.js";
import { Sight, sideFor } from "./view.js";

const SAMPLE = 30_000;
/** A point this many times as far as the first surface in its direction lies behind that surface. */
const HIDDEN = 1.2;
/** In parts of the body's radius. */
const FLATNESS = 0.01;
const FEWEST_POINTS = 12;
const LEAST_SHARE = 0.15;
const MOST_RIM_POINTS = 400;
/** In spacings of the points: how high the rim reaches, how wide a rim point looks, and what is left off a face's edge. */
const RIM = { height: 2.5, reach: 2.5, margin: 0.05 };

interface RimPoint {
  readonly place: Vector;
  readonly plane: Plane;
}

/**
 * A stage is a flat sheet with the stone on one side, which runs on behind the stone's surface all round. No facet
 * does that. What lies in it or under it goes, but for a face of the stone that stands on it and was seen.
 */
export function stageUnder(body: Body, points: PointSet, sample: PointSet, sight: Sight): Sorter | undefined {
  const hidden = pointsWhere(sample, (point) => sight.overNearest(sample.coordinates, point) > HIDDEN);
  const found = pointCount(hidden) < FEWEST_POINTS ? undefined : largestSheet(hidden, FLATNESS * body.radius);
  if (!found || found.share < LEAST_SHARE) return undefined;
  const sheet = facing(found, sight.view.centre);
  const heightOf = (coordinates: Vector, point: number) => heightOver(sheet.plane, coordinates, 3 * point);
  if (shareOf(sight.hits, (hit) => heightOf(sample.coordinates, hit) < -2 * sheet.band) > 0.1) return undefined;

  const above = sampleOf(
    pointsWhere(points, (point) => heightOf(points.coordinates, point) > sheet.band),
    SAMPLE,
  );
  const stone = new Sight(sight.view, above, sideFor(pointCount(above)));
  // A second surface all round is the stone's own, around a shell, and the sheet is one of its facets.
  const second = pointsWhere(above, (point) => stone.overNearest(above.coordinates, point) > HIDDEN);
  if (pointCount(second) > pointCount(above) / 3 && new Sight(sight.view, second, 4).enclosure > 0.6) return undefined;
  const around = indicesOf(hidden)
    .filter(
      (point) => liesIn(sheet, hidden.coordinates, point) && stone.overNearest(hidden.coordinates, point) > HIDDEN,
    )
    .map((point) => pointAt(hidden, point));
  if (around.length < FEWEST_POINTS || eighthsAround(sight.view.centre, around, sheet) < 6) return undefined;

  const isFace = faceTest(
    sheet,
    pointsWhere(above, (point) => stone.overNearest(above.coordinates, point) <= 1.5),
    stone,
  );
  return (coordinates, point) => {
    const height = heightOf(coordinates, point);
    return height > sheet.band || (height >= -sheet.band && isFace(coordinates, point)) ? undefined : "stage";
  };
}

function facing(sheet: Sheet, place: Vector): Sheet {
  const { x, y, z, offset } = sheet.plane;
  return heightOver(sheet.plane, place) > 0 ? sheet : { ...sheet, plane: { x: -x, y: -y, z: -z, offset: -offset } };
}

/** In how many of eight directions along a sheet from a place some point lies. */
function eighthsAround(place: Vector, points: readonly Vector[], { plane }: Sheet): number {
  const tangents = tangentsOf(normalOf(plane));
  const eighths = points.map((point) => {
    const [u, v] = tangents.map((tangent) => dot(tangent, subtract(point, place)));
    return Number(u > 0) + 2 * Number(v > 0) + 4 * Number(Math.abs(u) > Math.abs(v));
  });
  return new Set(eighths).size;
}

/** A point of the sheet is the stone's own where the stone comes down all round it, and it lies behind the nearest flanks. */
function faceTest(sheet: Sheet, stone: PointSet, sight: Sight): (coordinates: Vector, point: number) => boolean {
  const spacing = spacingOf(flakesOf(stone).flakes);
  const heightOf = (place: Vector) => heightOver(sheet.plane, place) - sheet.band;
  const low = indicesOf(stone).filter((point) => heightOf(pointAt(stone, point)) < RIM.height * spacing);
  const neighbours = new Neighbours(stone.coordinates, RIM.reach * spacing, () => true);
  const contacts = low.map((point) => pointAt(stone, point)).filter((place) => heightOf(place) < spacing);
  if (contacts.length === 0 || eighthsAround(mean(contacts), contacts, sheet) < 8) return () => false;
  const inside = addScaled(mean(contacts), heightOf(sight.view.centre), normalOf(sheet.plane));
  const rim = Array.from(stratifiedIndices(low.length, MOST_RIM_POINTS)).flatMap((at): RimPoint[] => {
    const place = pointAt(stone, low[at]);
    const near = Moments.of(stone.coordinates, neighbours.around(place, 64));
    const normal = near.count < 6 ? undefined : near.thinnestDirection();
    if (!normal) return [];
    return [
      { place, plane: planeThrough(near.mean(), scale(normal, Math.sign(dot(normal, subtract(place, inside))))) },
    ];
  });
  return (coordinates, point) => {
    if (sight.overNearest(coordinates, point) > 2) return false;
    const [x, y, z] = [coordinates[3 * point], coordinates[3 * point + 1], coordinates[3 * point + 2]];
    let [nearest, nearestAhead] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    for (const { place, plane } of rim) {
      const away = square(x - place[0]) + square(y - place[1]) + square(z - place[2]);
      nearest = Math.min(nearest, away);
      if (away < nearestAhead && heightOver(plane, coordinates, 3 * point) > -RIM.margin * spacing) nearestAhead = away;
    }
    return Math.sqrt(nearestAhead) > Math.sqrt(nearest) + spacing;
  };
}
