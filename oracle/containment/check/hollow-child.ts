/**
 * A hollow child in a hollow parent. A sawn half shares its skin with the rough, and a shrunken copy of it would cross
 * that skin wherever it overhangs. So its allowance is a distance: no point of it may lie further outside.
 */

import { clipPolygon } from "../../geometry/clip-polygon.js";
import { boundsOf, pointSetOf } from "../../geometry/points.js";
import { addScaled, cross, dot, mean, norm, scale, subtract, unit, type Vector } from "../../geometry/vector.js";
import { type Body, cornersOfTriangle, intoChild, intoParent, type Placed, pointsIn } from "../body.js";

/** A piece this small, as a share of the allowance, that is still in doubt lies at the very limit. It counts as out. */
const SMALLEST_PIECE = 0.05;
const MOST_PIECES_A_TRIANGLE = 200;
const SPARE_PIECES = 500_000;
const GROWTH_STEPS = 4;
const GROWTH_CORNERS = 2000;

/** Whether every point of the child's surface is inside the parent, or within `allowance` of it. */
export function liesWithin(parent: Body, child: Placed, allowance: number): boolean {
  const mesh = { ...child.body.mesh, vertices: intoParent(child.pose, child.body.mesh.vertices) };
  const count = mesh.triangles.length / 3;
  const isOut = (point: Vector) => parent.heightOf(point) > allowance && parent.depthOf(point) < 0;
  if (pointsIn(mesh.vertices).some(isOut)) return false;
  let pieces = MOST_PIECES_A_TRIANGLE * count + SPARE_PIECES;
  for (let triangle = 0; triangle < count; triangle++) {
    const doubtful: Vector[][] = [cornersOfTriangle(mesh, triangle)];
    for (let piece = doubtful.pop(); piece; piece = doubtful.pop()) {
      const middle = mean(piece);
      const reach = Math.max(...piece.map((corner) => norm(subtract(corner, middle))));
      const height = parent.heightOf(middle);
      // The signed distance changes no faster than the point moves.
      if (height + reach <= allowance) continue;
      if ((height > allowance && isOut(middle)) || reach < SMALLEST_PIECE * allowance || pieces-- === 0) return false;
      if (!isInsideWhenSunk(parent, piece, allowance)) doubtful.push(...halves(piece));
    }
  }
  return !swallowsSurface(parent, child, allowance);
}

/** About how far the child could grow, judged by some of its corners. It tells the tightness, and proves nothing. */
export function growthWithin(parent: Body, { body, pose }: Placed): number {
  const every = Math.ceil(body.mesh.vertices.length / 3 / GROWTH_CORNERS);
  const corners = pointSetOf(pointsIn(body.mesh.vertices).filter((_, corner) => corner % every === 0)).coordinates;
  let growth = 1;
  for (let step = 0; step < GROWTH_STEPS; step++) {
    const height = Math.max(...pointsIn(intoParent(pose, corners, growth)).map((at) => parent.heightOf(at)));
    if (height >= 0) return growth - height / body.size;
    growth -= height / body.radius;
  }
  return growth;
}

/** A copy of the piece, moved inward by the allowance, is wholly inside if one point is and no triangle meets it. */
function isInsideWhenSunk(parent: Body, piece: Vector[], allowance: number): boolean {
  const across = cross(subtract(piece[1], piece[0]), subtract(piece[2], piece[0]));
  if (norm(across) === 0) return false;
  const normal = unit(across);
  const sunk = piece.map((corner) => addScaled(corner, -allowance, normal));
  if (parent.heightOf(mean(sunk)) >= 0) return false;
  const level = dot(normal, sunk[0]);
  // A slab and not a plane, so that rounding cannot lose a crossing.
  const thickness = 1e-6 * allowance;
  const sides = sunk.map((corner, at) => cross(subtract(sunk[(at + 1) % 3], corner), normal));
  const outward = scale(normal, -1);
  return parent.tree.trianglesIn(boundsOf(pointSetOf(sunk))).every((triangle) => {
    let met = clipPolygon(cornersOfTriangle(parent.mesh, triangle), normal, level + thickness);
    met = clipPolygon(met, outward, thickness - level);
    for (const [at, side] of sides.entries()) met = clipPolygon(met, side, dot(side, sunk[at]));
    return met.length === 0;
  });
}

/** Cut across the longest side, keeping the winding. */
function halves(piece: Vector[]): Vector[][] {
  const lengths = piece.map((corner, at) => norm(subtract(piece[(at + 1) % 3], corner)));
  const longest = lengths.indexOf(Math.max(...lengths));
  const [a, b, c] = [0, 1, 2].map((step) => piece[(longest + step) % 3]);
  const middle = mean([a, b]);
  return [
    [a, middle, c],
    [middle, b, c],
  ];
}

/** A cavity of the parent could lie wholly inside the child, where the child's own surface would not show it. */
function swallowsSurface(parent: Body, { body, pose }: Placed, allowance: number): boolean {
  return pointsIn(intoChild(pose, parent.mesh.vertices)).some(
    (corner) => norm(corner) < body.radius && body.heightOf(corner) < -2 * allowance && body.depthOf(corner) > 0,
  );
}
