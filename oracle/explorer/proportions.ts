import type { Scene } from "./model.js";

type Point = readonly [number, number];

/** An outline whose widest and narrowest spans differ by less than this is round. */
const ROUND_RATIO = 1.05;
/** Beyond this ratio of length to width, a square is a rectangle. */
const SQUARE_RATIO = 1.05;

export interface Proportions {
  /** Read from the outline alone, so it names no cutting style. */
  readonly shape: string;
  readonly lengthMm: number;
  readonly widthMm: number;
  readonly depthMm: number;
}

/**
 * As a gauge would take them with the table up: the width is the narrowest span of the outline, and the length is square
 * to it. A round stone has its greatest and least diameters.
 */
export function proportionsOf({ facets, hasTable }: Scene): Proportions {
  const corners = facets.flatMap((facet) => facet.corners);
  const outline = outlineOf(corners.map(([x, y]) => [x, y]));
  const sides = outline.map((from, at) => {
    const to = outline[(at + 1) % outline.length];
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    const [cos, sin] = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
    const along = outline.map(([x, y]) => cos * x + sin * y);
    const across = outline.map(([x, y]) => cos * y - sin * x);
    return { length, along, widthMm: spanOf(across), areaMm2: (from[0] * to[1] - from[1] * to[0]) / 2 };
  });
  const { widthMm, along } = sides.reduce((best, side) => (side.widthMm < best.widthMm ? side : best));
  const [lengthMm, depthMm] = [spanOf(along), spanOf(corners.map(([, , z]) => z))];
  const sizes = { lengthMm, widthMm, depthMm };
  if (!hasTable) return { shape: "No table, as on a rough", ...sizes };
  const diameterMm = Math.max(
    ...outline.map(([x, y]) => Math.max(...outline.map(([u, v]) => Math.hypot(u - x, v - y)))),
  );
  if (diameterMm < ROUND_RATIO * widthMm) return { shape: "Round", ...sizes, lengthMm: diameterMm };
  const fill = sides.reduce((sum, side) => sum + side.areaMm2, 0) / (lengthMm * widthMm);
  // The scene's origin is the centroid, which a pear has nearer to one end.
  const lopsided = Math.abs(Math.max(...along) + Math.min(...along)) / lengthMm;
  const isStraight = sides.some(({ length }) => length > 0.45 * widthMm);
  return { shape: shapeOf({ fill, lopsided, isStraight, isLong: lengthMm > SQUARE_RATIO * widthMm }), ...sizes };
}

export function measurementsText({ lengthMm, widthMm, depthMm }: Proportions): string {
  return `${[lengthMm, widthMm, depthMm].map((mm) => mm.toFixed(2)).join(" × ")} mm`;
}

/** `fill` is the outline's share of its box: 1/2 for a triangle, 2/3 between two arcs, π/4 for an ellipse. */
function shapeOf(outline: { fill: number; lopsided: number; isStraight: boolean; isLong: boolean }): string {
  const { fill, lopsided, isStraight, isLong } = outline;
  if (fill > 0.99) return isLong ? "Rectangular" : "Square";
  if (fill > 0.85 && isStraight) return isLong ? "Cut-cornered rectangular" : "Cut-cornered square";
  if (fill < 0.58) return "Triangular";
  if (lopsided > 0.04) return isLong && !isStraight ? "Pear" : "Fancy";
  if (fill > 0.82) return "Cushion";
  if (!isLong) return "Fancy";
  return fill < 0.74 ? "Marquise" : "Oval";
}

function spanOf(values: readonly number[]): number {
  return values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b));
}

/** The convex hull, anticlockwise, by Andrew's monotone chain. */
function outlineOf(points: Point[]): Point[] {
  const half = (sorted: readonly Point[]) => {
    const kept: Point[] = [];
    for (const [x, y] of sorted) {
      while (kept.length > 1) {
        const [[ax, ay], [bx, by]] = kept.slice(-2);
        if ((bx - ax) * (y - ay) > (by - ay) * (x - ax)) break;
        kept.pop();
      }
      kept.push([x, y]);
    }
    return kept.slice(0, -1);
  };
  points.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...half(points), ...half(points.reverse())];
}
