import { Moments } from "../../enrolment/moments.js";
import { pointAt, pointCount, pointSetOf, pointsAt } from "../../geometry/points.js";
import type { PointSet } from "../../geometry/types.js";
import { addScaled, cross, dot, mean, norm, scale, subtract, unit, type Vector } from "../../geometry/vector.js";
import { stratifiedIndices } from "../../verdict/measure/sample.js";
import { median } from "../../verdict/measure/statistics.js";
import { type Flake, flakesOf } from "./flakes.js";
import { shareOf } from "./sorter.js";
import { Sight, sideFor, View } from "./view.js";

const SEEDS = 240;
const MOST_BALLS_TRIED = 150;
const POINTS_PER_FLAKE = 10;
const SIDE = 4;
/** Cosines between a normal and the line of sight: under this, a surface is seen edge-on, or is the seed's own. */
const GRAZING = 0.3;
const PARALLEL = 0.97;
/** The share of all directions that a body's walls fill, not counting its largest flat one, which may be a stage. */
const LEAST_ENCLOSURE = 0.5;
const MACHINED_SHARE = 0.88;
const CENTRINGS = 4;

/** A closed or nearly closed surface, known by the largest empty ball within it. */
export interface Body {
  readonly centre: Vector;
  readonly radius: number;
  /** Points of its surface, all round. */
  readonly walls: PointSet;
  /** A rod, a tube, a puck or a block, as holders and stages are. A stone may be a block too. */
  readonly isMachined: boolean;
}

interface Ball {
  readonly centre: Vector;
  readonly radius: number;
}

interface Wall {
  readonly normal: Vector;
  readonly height: number;
}

/** The bodies in a sample of some thousands of points, the largest first. */
export function bodiesIn(sample: PointSet): Body[] {
  const { points, flakes } = flakesOf(sample);
  const shown = flakes.flatMap((flake) =>
    Array.from(stratifiedIndices(flake.end - flake.start, POINTS_PER_FLAKE), (at) => ({
      flake,
      point: flake.start + at,
    })),
  );
  const scene = pointsAt(
    points,
    shown.map(({ point }) => point),
  );
  const tried: Ball[] = [];
  const found: { body: Body; walls: Wall[] }[] = [];
  for (const ball of ballsAmong(flakes)) {
    if (tried.length >= MOST_BALLS_TRIED) break;
    if (tried.some((other) => apart(other, ball) < ball.radius / 2)) continue;
    if (found.some(({ body, walls }) => holds(body, walls, ball))) continue;
    tried.push(ball);
    const sight = new Sight(new View(ball.centre), scene, SIDE);
    if (sight.enclosure < LEAST_ENCLOSURE) continue;
    const walls = sight.hits.flatMap((hit) => wallOf(shown[hit].flake, subtract(pointAt(scene, hit), ball.centre)));
    const flattest = Math.max(0, ...walls.map((a) => walls.filter((b) => dot(a.normal, b.normal) > PARALLEL).length));
    if (walls.length - flattest < LEAST_ENCLOSURE * 6 * SIDE * SIDE) continue;
    found.push({ walls, body: { ...ball, walls: pointsAt(scene, sight.hits), isMachined: isMachined(walls) } });
  }
  return found.map(({ body }) => body);
}

/** From the middle of a body, stretched to its proportions. */
export function sightFrom({ centre }: Body, points: PointSet): Sight {
  const side = sideFor(pointCount(points) / 2);
  let sight = new Sight(new View(centre), points, side);
  for (let round = 0; round < CENTRINGS; round++) {
    const reaches = sight.hits.map((hit) => sight.view.reachOf(points.coordinates, hit));
    // What shows through an open side lies far off, and would draw the middle out after it.
    const limit = 2 * median(reaches);
    const near = sight.hits.filter((_, at) => reaches[at] <= limit);
    const view = View.of(Moments.of(points.coordinates, near));
    if (view) sight = new Sight(view, points, side);
  }
  return sight;
}

/** Whether a ball is in a body: well into its ball, or behind its walls on a side where it has some. */
function holds(body: Ball, walls: readonly Wall[], ball: Ball): boolean {
  const way = subtract(ball.centre, body.centre);
  if (norm(way) < body.radius) return true;
  const isClosed = walls.some(({ normal }) => dot(normal, way) > norm(way) / 2);
  return isClosed && shareOf(walls, ({ normal, height }) => dot(normal, way) > height) < 0.03;
}

function apart(a: Ball, b: Ball): number {
  return norm(subtract(a.centre, b.centre));
}

/** On each side of some flakes, the largest ball that touches the flake and holds no other. */
function ballsAmong(flakes: readonly Flake[]): Ball[] {
  if (flakes.length === 0) return [];
  const middles = pointSetOf(flakes.map(({ middle }) => middle)).coordinates;
  const balls = Array.from(stratifiedIndices(flakes.length, SEEDS)).flatMap((seed) =>
    [1, -1].map((side) => {
      const { middle, normal } = flakes[seed];
      let radius = Number.POSITIVE_INFINITY;
      for (let at = 0; at < middles.length; at += 3) {
        const [x, y, z] = [middles[at] - middle[0], middles[at + 1] - middle[1], middles[at + 2] - middle[2]];
        const ahead = side * (x * normal[0] + y * normal[1] + z * normal[2]);
        const square = x * x + y * y + z * z;
        if (ahead > GRAZING * Math.sqrt(square)) radius = Math.min(radius, square / (2 * ahead));
      }
      return { centre: addScaled(middle, side * radius, normal), radius };
    }),
  );
  return balls.filter(({ radius }) => Number.isFinite(radius)).sort((a, b) => b.radius - a.radius);
}

function wallOf({ normal }: Flake, sightLine: Vector): Wall[] {
  const height = dot(normal, sightLine);
  if (Math.abs(height) < GRAZING * norm(sightLine)) return [];
  return [{ normal: scale(normal, Math.sign(height)), height: Math.abs(height) }];
}

/** Whether, about some axis, the walls are a straight or tapered side and flat ends, and have ends or are round. */
function isMachined(walls: readonly Wall[]): boolean {
  const normals = walls.map(({ normal }) => normal);
  const across = normals.map((normal, at) => {
    const [second, third] = [1, 2].map((part) => normals[(at + Math.floor((part * walls.length) / 3)) % walls.length]);
    return cross(subtract(second, normal), subtract(third, normal));
  });
  return [...normals, ...across.filter((axis) => norm(axis) > 0).map(unit)].some((axis) => {
    const sides = walls.filter(({ normal }) => Math.abs(dot(normal, axis)) < PARALLEL);
    const taper = median(sides.map(({ normal }) => dot(normal, axis)));
    const straight = sides.filter(({ normal }) => Math.abs(dot(normal, axis) - taper) < 0.2);
    const ends = 1 - sides.length / walls.length;
    if (Math.abs(taper) > 0.5 || ends + straight.length / walls.length < MACHINED_SHARE) return false;
    return ends > 0.25 || isRound(straight);
  });
}

/** Whether some place is as far from nearly every wall. It is found by moving towards the walls that are further. */
function isRound(walls: readonly Wall[]): boolean {
  let heights = walls.map(({ height }) => height);
  for (let round = 0; round < CENTRINGS; round++) {
    const usual = median(heights);
    const shift = mean(walls.map(({ normal }, at) => scale(normal, 2 * (heights[at] - usual))));
    heights = heights.map((height, at) => height - dot(walls[at].normal, shift));
  }
  const radius = median(heights);
  return shareOf(heights, (height) => Math.abs(height / radius - 1) < 0.1) > 0.75;
}
