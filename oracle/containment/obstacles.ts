/**
 * Proofs that no placement exists. Each is a measure that no turn changes and that no part of a solid has more of than
 * the solid. The children are measured less their allowance.
 */
import { LEAST_SCALE } from "../evidence/placement.js";
import { minimise } from "../geometry/linear-program.js";
import { boundsOf, cubeAround } from "../geometry/points.js";
import { dot, norm, scale, subtract, unit, type Vector } from "../geometry/vector.js";
import { type Body, furthestAlong, greatestProduct, pointsIn } from "./body.js";

const MOST_CELLS = 20_000;

/** The children, or the one named, have at least `needed` of the measure, and the parent at most `available`. */
export interface Obstacle {
  readonly kind: "volume" | "length" | "thickness" | "ball";
  readonly child?: number;
  /** In mm³ for a volume, else in mm. A ball is measured across. */
  readonly needed: number;
  readonly available: number;
}

export function findObstacle(parent: Body, children: readonly Body[]): Obstacle | undefined {
  const length = lengthOf(parent.hull.vertices);
  const thickness = Math.min(...pointsIn(parent.hull.rows).map((row) => widthOf(parent.hull.vertices, row)));
  const tests = [
    (body: Body) => exceeds("length", lengthOf(body.tips), length),
    (body: Body) => isThicker(body, thickness),
    (body: Body) => holdsLargerBall(body, parent),
  ];
  for (const test of tests) {
    for (const [child, body] of children.entries()) {
      const obstacle = test(body);
      if (obstacle) return { ...obstacle, child };
    }
  }
  const needed = children.reduce((sum, { volume }) => sum + volume, 0);
  const isTooMuch = LEAST_SCALE * LEAST_SCALE * LEAST_SCALE * needed > parent.volume;
  return isTooMuch ? { kind: "volume", needed, available: parent.volume } : undefined;
}

function exceeds(kind: Obstacle["kind"], needed: number, available: number): Obstacle | undefined {
  return LEAST_SCALE * needed > available ? { kind, needed, available } : undefined;
}

function lengthOf(corners: Float64Array): number {
  let square = 0;
  for (let one = 0; one < corners.length; one += 3) {
    for (let other = 0; other < one; other += 3) {
      const dx = corners[one] - corners[other];
      const dy = corners[one + 1] - corners[other + 1];
      const dz = corners[one + 2] - corners[other + 2];
      square = Math.max(square, dx * dx + dy * dy + dz * dz);
    }
  }
  return Math.sqrt(square);
}

function widthOf(corners: Float64Array, direction: Vector): number {
  const [x, y, z] = unit(direction);
  return greatestProduct(corners, x, y, z) + greatestProduct(corners, -x, -y, -z);
}

/**
 * Branch and bound over directions, as squares on three faces of a cube. For a chord d the width along u is at least
 * d·u/|u|, and d·u - w·|u| is concave, so what holds at a square's corners holds all over it.
 */
function isThicker({ tips }: Body, available: number): Obstacle | undefined {
  const squares = [0, 1, 2].map((face) => ({ face, u: 0, v: 0, half: 1 }));
  let [needed, thinnest] = [Infinity, Infinity];
  for (const { face, u, v, half } of squares) {
    const toward = (du: number, dv: number) => unit([u + du * half, v + dv * half].toSpliced(face, 0, 1));
    const [x, y, z] = toward(0, 0);
    const [far, near] = [furthestAlong(tips, x, y, z), furthestAlong(tips, -x, -y, -z)];
    const chord = subtract(tips.subarray(far, far + 3), tips.subarray(near, near + 3));
    thinnest = Math.min(thinnest, dot(chord, [x, y, z]));
    if (LEAST_SCALE * thinnest <= available || squares.length > MOST_CELLS) return undefined;
    const least = Math.min(...QUARTERS.map(([du, dv]) => dot(chord, toward(du, dv))));
    // Going on until the bound is close makes it a figure worth telling.
    if (LEAST_SCALE * least > available && least > 0.99 * thinnest) needed = Math.min(needed, least);
    else
      squares.push(
        ...QUARTERS.map(([du, dv]) => ({ face, u: u + (du * half) / 2, v: v + (dv * half) / 2, half: half / 2 })),
      );
  }
  return { kind: "thickness", needed, available };
}

const QUARTERS = [-1, 1].flatMap((u) => [-1, 1].map((v) => [u, v]));
const OCTANTS = QUARTERS.flatMap((quarter) => [-1, 1].map((w) => [...quarter, w]));

/** Branch and bound over the parent's box: depth changes no faster than the point moves. */
function holdsLargerBall(child: Body, parent: Body): Obstacle | undefined {
  const radius = ballIn(child);
  const cubes = [cubeAround(boundsOf({ dimension: 3, coordinates: parent.hull.vertices }))];
  let deepest = 0;
  for (const { centre, radius: half } of cubes) {
    const depth = parent.depthOf(centre);
    if (depth >= LEAST_SCALE * radius || cubes.length > MOST_CELLS) return undefined;
    const bound = depth + Math.sqrt(3) * half;
    if (bound < LEAST_SCALE * radius) deepest = Math.max(deepest, bound);
    else
      cubes.push(...OCTANTS.map((octant) => ({ centre: subtract(centre, scale(octant, half / 2)), radius: half / 2 })));
  }
  return { kind: "ball", needed: 2 * radius, available: 2 * deepest };
}

/** The radius of the ball in the stone about the centre of the largest ball in its hull. */
function ballIn(body: Body): number {
  const rows = pointsIn(body.hull.rows);
  const normals = Float64Array.from(rows.flatMap((row) => [...row, norm(row)]));
  const solution = minimise([0, 0, 0, -1], { dimension: 4, normals, offsets: new Float64Array(rows.length).fill(1) });
  return solution.status === "optimal" ? Math.max(0, body.depthOf(solution.point.slice(0, 3))) : 0;
}
