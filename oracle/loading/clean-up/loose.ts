import { pointCount, pointsAt } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { median } from "../../verdict/measure/statistics.js";
import { type Body, sightFrom } from "./bodies.js";
import { flakesOf, spacingOf } from "./flakes.js";
import { Pieces } from "./pieces.js";
import type { Sorter } from "./sorter.js";
import { Sight, sideFor, View } from "./view.js";

/** The width of the cells that join points: in parts of the body's radius, and at least in spacings of the points. */
const LINK = { radii: 0.06, spacings: 1.5 };
const LEAST_ENCLOSURE = 0.55;
/** Nearer to the surface than this factor, a loose point may be the stone's own, sparsely seen, or dust to be listed. */
const CLEAR = 1.25;
/** The same towards a side that was not seen, as a multiple of the furthest that the stone reaches. */
const CLEAR_OF_OPEN_SIDE = 1.25;
const LEAST_SHARE_OF_HOLDER = 0.02;

/**
 * The stone is the outermost connected surface around the body's middle. What does not touch it goes, if it lies well
 * behind that surface or well in front. Nothing that hangs together with the stone does, however hollow the stone.
 */
export function looseAround(body: Body, sample: PointSet): Sorter | undefined {
  const { coordinates } = sample;
  const width = Math.max(LINK.radii * body.radius, LINK.spacings * spacingOf(flakesOf(sample).flakes));
  const pieces = new Pieces(sample, body.centre, width);
  const view = new View(body.centre);
  const shells = pieces.members.flatMap((members, piece) => {
    if (members.length < 100 || new Sight(view, pointsAt(sample, members), 4).enclosure < LEAST_ENCLOSURE) return [];
    return [{ piece, reach: median(members.map((point) => view.reachOf(coordinates, point))) }];
  });
  if (shells.length === 0) return undefined;
  const main = shells.reduce((a, b) => (b.reach > a.reach ? b : a)).piece;
  const stone = pointsAt(sample, pieces.members[main]);
  const sight = new Sight(sightFrom(body, stone).view, stone, sideFor(pointCount(stone)));
  const furthest = sight.hits.reduce((most, hit) => Math.max(most, sight.view.reachOf(stone.coordinates, hit)), 0);
  return (place, point) => {
    const piece = pieces.at(place, point);
    if (piece === main) return undefined;
    const size = piece === undefined ? 0 : pieces.members[piece].length;
    const [overNearest, overFarthest] = [sight.overNearest(place, point), sight.overFarthest(place, point)];
    const isShell = shells.some((shell) => shell.piece === piece);
    if (isShell || (overNearest > 0 && overNearest < 1 / CLEAR)) return size > 10 ? "innerShells" : "specks";
    const isClear =
      overFarthest > 0 ? overFarthest > CLEAR : sight.view.reachOf(place, point) > CLEAR_OF_OPEN_SIDE * furthest;
    if (!isClear) return undefined;
    return size > LEAST_SHARE_OF_HOLDER * pointCount(stone) ? "holder" : "specks";
  };
}
