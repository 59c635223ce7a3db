import { pointCount, pointsAt } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import type { Vector } from "../../geometry/vector.js";
import { Neighbours } from "../../verdict/measure/neighbours.js";
import type { Foreign } from "../removals.js";
import type { Body } from "./bodies.js";
import { convexPartOf } from "./convex-part.js";
import { facetsOf } from "./facets.js";
import { flakesOf, isGrazed, spacingOf } from "./flakes.js";
import { Pieces } from "./pieces.js";
import { indicesOf, pointsWhere, type Sorter, shareOf } from "./sorter.js";
import { Sight, sideFor, type View } from "./view.js";

/** Lengths in parts of the body's radius. */
const THINNEST_BAND = 0.002;
const CLEAR = 0.04;
const SHORTEST_HOLDER = 0.2;
const SUREST_HOLDER = 1;
const STEEP = 1.15;
/** The share of the points that may lie clearly inside the facets, as a chip's do. With more, the stone is not convex. */
const MOST_SUNKEN = 0.06;
/** A piece of fewer points is dust. */
const FEWEST_IN_SPECK = 5;
/** A verdict drops and lists up to this share of dust by default. */
const MOST_DUST = 0.001;

/** Something connected that lies outside the stone's facets. */
interface Piece {
  /** Its least and greatest height, in parts of the body's radius. */
  readonly lowest: number;
  readonly highest: number;
  /** The share of it under which the stone's own surface was seen. */
  readonly behind: number;
  /** The share of it that lies well past the first surface in its direction, or runs along the line of sight. */
  readonly steep: number;
}

/**
 * What touches a convex stone, or floats near it: pins, dops, nozzles, claws and specks. Facets are fitted to the stone,
 * and each piece outside them is judged as a whole. `isBulky` tells whether a piece is a body to rival the stone.
 */
export function holderOf(
  { radius }: Body,
  sample: PointSet,
  view: View,
  isBulky: (piece: Sorter) => boolean,
): Sorter | undefined {
  const convex = convexPartOf(sample, view, radius);
  if (!convex || convex.isAlone || pointCount(convex.points) < 1000) return undefined;
  const { facets, hull, ...fit } = facetsOf(convex.points, view.centre);
  const [band, clear] = [Math.max(fit.band, THINNEST_BAND * radius), Math.max(fit.band, CLEAR * radius)];
  const heights = new Float64Array(pointCount(sample)).map((_, point) => facets.heightOf(sample.coordinates, point));
  const surface = pointsWhere(sample, (point) => Math.abs(heights[point]) <= band);
  // Over a face that was not seen, the facets around run on to a point and take in the start of a pin. The hull does not.
  const outsideBy = (coordinates: Vector, point: number) => {
    const height = facets.heightOf(coordinates, point);
    if (height > band) return height;
    return height < -band ? hull.heightOf(coordinates, point) : 0;
  };
  const off = pointsWhere(sample, (point) => outsideBy(sample.coordinates, point) > 0);
  const spacing = spacingOf(flakesOf(surface).flakes);
  const pieces = new Pieces(off, view.centre, 2 * spacing);
  const seen = new Neighbours(sample.coordinates, 1.2 * spacing, (point) => heights[point] <= band);
  const [sight, own] = [sample, surface].map((points) => new Sight(view, points, sideFor(pointCount(surface))));

  const kinds = pieces.members.map((members, piece) => {
    if (members.length < FEWEST_IN_SPECK) return "dust";
    const sorted = Float64Array.from(members, (point) => outsideBy(off.coordinates, point) / radius).sort();
    const behind = shareOf(members, (point) => seen.around(facets.footOf(off.coordinates, point), 1).length > 0);
    const steep = Math.max(
      shareOf(members, (point) => sight.overNearest(off.coordinates, point) > STEEP),
      shareOf(flakesOf(pointsAt(off, members)).flakes, (flake) => isGrazed(flake, view.centre)),
    );
    // A second body is a lobe of the stone, unless the stone's surface was seen to run on between the two.
    const isWalledOff = shareOf(members, (point) => own.overNearest(off.coordinates, point) > 1) > 0.95;
    if (!isWalledOff && isBulky((place, point) => (pieces.at(place, point) === piece ? "holder" : undefined)))
      return undefined;
    return kindOf({ lowest: sorted[0], highest: sorted[sorted.length - 1], behind, steep });
  });
  const dust = pieces.members.filter((_, piece) => kinds[piece] === "dust").flat();
  const isDusty =
    dust.filter((point) => outsideBy(off.coordinates, point) > clear).length > MOST_DUST * pointCount(sample);
  const sorter: Sorter = (coordinates, point) => {
    const height = outsideBy(coordinates, point);
    const piece = pieces.at(coordinates, point);
    const kind = piece === undefined ? "dust" : kinds[piece];
    if (kind === "dust") return height > (isDusty ? clear : SUREST_HOLDER * radius) ? "specks" : undefined;
    // Where a pin passes through the facets that run on, it lies on them, far from the hull.
    return height > 0 || (kind === "holder" && hull.heightOf(coordinates, point) > 2 * clear) ? kind : undefined;
  };

  const sunken = indicesOf(sample).filter((point) => heights[point] < -clear && !sorter(sample.coordinates, point));
  if (sunken.length > MOST_SUNKEN * pointCount(surface)) return undefined;
  // What lies all round the facets is the stone, and they are those of a shell within it.
  const held = pointsWhere(
    off,
    (point) => sorter(off.coordinates, point) !== undefined && outsideBy(off.coordinates, point) < radius,
  );
  return pointCount(held) > pointCount(surface) / 4 && new Sight(view, held, 4).enclosure > 0.75 ? undefined : sorter;
}

/** A low swelling that takes the place of the stone's surface is the stone's, or dirt, and is left for the verdict to see. */
function kindOf({ lowest, highest, behind, steep }: Piece): Foreign | undefined {
  if (highest > SUREST_HOLDER) return "holder";
  const isApart = lowest > CLEAR;
  const isForeign = (highest > CLEAR && behind > 0.7) || (highest > SHORTEST_HOLDER && (isApart || steep > 0.5));
  if (!isForeign) return undefined;
  return isApart ? "specks" : "holder";
}
