import { InputError } from "../../errors.js";
import { pointCount } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { sampleOf } from "../../verdict/measure/sample.js";
import { lengthOf } from "../stone-size.js";
import { type Body, bodiesIn, sightFrom } from "./bodies.js";
import { holderOf } from "./holder.js";
import { looseAround } from "./loose.js";
import { isPlain } from "./plain.js";
import { rodOn } from "./rod.js";
import { largestSheet, liesIn } from "./sheets.js";
import { indicesOf, pointsWhere, type Sorter, shareOf } from "./sorter.js";
import { stageUnder } from "./stage.js";

/** With fewer, a list of corners cannot be told from a sparse stone among specks. */
const FEWEST_POINTS = 2000;
const POINTS_FOR_BODIES = 16_000;
const POINTS_FOR_PIECES = 40_000;
/** A body under this share of the stone's radius is a speck, or the tip of a claw. */
const SMALLEST_RIVAL = 0.3;
/** A stone may stand on a machined body several times its size. */
const SMALLEST_STONE = 0.05;

/**
 * Tells the stone in a cloud from all else. None if there is nothing else, or no stone to be found.
 * `mayMissStrays` says that it will be asked about places that the cloud does not show.
 */
export function sorterOf(points: PointSet, mayMissStrays = false): Sorter | undefined {
  if (pointCount(points) < FEWEST_POINTS || (!mayMissStrays && isPlain(points))) return undefined;
  const sample = balancedSample(points);
  const bodies = bodiesIn(sample);
  const body = stoneAmong(bodies);
  if (!body) return undefined;
  const rivals = bodies.filter((other) => isRival(other, body));
  const sorters: Sorter[] = [];
  let rest = points;
  const apply = (sorter: Sorter | undefined) => {
    if (!sorter) return;
    if (rivals.some((rival) => isTakenBy(sorter, rival))) throw severalStones();
    const { coordinates } = rest;
    rest = pointsWhere(rest, (point) => sorter(coordinates, point) === undefined);
    sorters.push(sorter);
  };

  const loose = looseAround(body, sample);
  if (
    loose &&
    shareOf(indicesOf(body.walls), (point) => loose(body.walls.coordinates, point) === "innerShells") > 0.6
  ) {
    // The body was a shell, and the stone around it is yet to be found.
    apply((coordinates, point) => (loose(coordinates, point) === "innerShells" ? "innerShells" : undefined));
    apply(sorterOf(rest, mayMissStrays));
  } else {
    apply(stageUnder(body, rest, sample, sightFrom(body, sample)));
    apply(looseAround(body, sampleOf(rest, POINTS_FOR_PIECES)));
    const near = sampleOf(rest, POINTS_FOR_PIECES);
    const isBulky = (piece: Sorter) => rivals.some((rival) => isTakenBy(piece, rival));
    apply(holderOf(body, near, sightFrom(body, near).view, isBulky) ?? (isPlain(near) ? undefined : rodOn(body, near)));
  }
  return (coordinates, point) => {
    for (const sorter of sorters) {
      const kind = sorter(coordinates, point);
      if (kind) return kind;
    }
    return undefined;
  };
}

export function severalStones(): InputError {
  return new InputError(
    "it holds several separate stones, or a stone and something as bulky as one. " +
      "Scan one stone at a time, or delete the others from the file.",
  );
}

/** A stage may be nearly all of a cloud, and then gets no more of the sample than the stone needs to be told from it. */
function balancedSample(points: PointSet): PointSet {
  const sheet = largestSheet(points, lengthOf(points) / 500);
  if (!sheet || sheet.share < 0.4) return sampleOf(points, POINTS_FOR_BODIES);
  const [within, off] = [true, false].map((side) =>
    pointsWhere(points, (point) => liesIn(sheet, points.coordinates, point) === side),
  );
  const parts = [sampleOf(off, POINTS_FOR_BODIES), sampleOf(within, Math.min(pointCount(off), POINTS_FOR_BODIES / 2))];
  return { dimension: 3, coordinates: Float64Array.from(parts.flatMap(({ coordinates }) => Array.from(coordinates))) };
}

/** The largest body that is not machined, or else the largest. */
export function stoneAmong<Kind extends Pick<Body, "radius" | "isMachined">>(
  bodies: readonly Kind[],
): Kind | undefined {
  return (
    bodies.find(({ radius, isMachined }) => !isMachined && radius >= SMALLEST_STONE * bodies[0].radius) ?? bodies[0]
  );
}

export function isRival(
  other: Pick<Body, "radius" | "isMachined">,
  stone: Pick<Body, "radius" | "isMachined">,
): boolean {
  if (other === stone) return false;
  if (other.isMachined) return stone.isMachined && other.radius >= 2 * SMALLEST_RIVAL * stone.radius;
  return other.radius >= SMALLEST_RIVAL * stone.radius;
}

function isTakenBy(sorter: Sorter, { walls }: Body): boolean {
  const kinds = indicesOf(walls).map((point) => sorter(walls.coordinates, point));
  return shareOf(kinds, (kind) => kind !== undefined && kind !== "innerShells") > 0.8;
}
