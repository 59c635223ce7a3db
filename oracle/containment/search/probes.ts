import { sampleSurface } from "../../geometry/mesh.js";
import type { Body } from "../body.js";

/** Corners meet the walls first. The rest of the probes keep a bump in a wall from passing between them. */
const SHARE_OF_CORNERS = 0.6;
const SAMPLES_A_PROBE = 4;

/** About `count` points of a child's surface, well spread, that stand for it in the search. */
export function probesOf({ tips, mesh, isHollow }: Body, count: number, wallsAreHollow: boolean): Float64Array {
  if (!wallsAreHollow) return Float64Array.from(spread([], tips, count));
  const corners = spread([], tips, Math.ceil(SHARE_OF_CORNERS * count));
  const isDense = isHollow && mesh.vertices.length > 3 * SAMPLES_A_PROBE * count;
  const others = isDense ? mesh.vertices : sampleSurface(mesh, SAMPLES_A_PROBE * count).coordinates;
  return Float64Array.from(spread(corners, others, count));
}

/** Adds the candidate that is furthest from all points so far, until there are `count` or no candidate is left. */
function spread(start: readonly number[], candidates: Float64Array, count: number): number[] {
  const chosen = [...start];
  const squares = new Float64Array(candidates.length / 3).fill(Infinity);
  const furthestAfter = (x: number, y: number, z: number) => {
    let furthest = 0;
    for (let index = 0; index < squares.length; index++) {
      const dx = candidates[3 * index] - x;
      const dy = candidates[3 * index + 1] - y;
      const dz = candidates[3 * index + 2] - z;
      squares[index] = Math.min(squares[index], dx * dx + dy * dy + dz * dz);
      if (squares[index] > squares[furthest]) furthest = index;
    }
    return furthest;
  };
  let next = furthestAfter(0, 0, 0);
  for (let at = 0; at < start.length; at += 3) next = furthestAfter(start[at], start[at + 1], start[at + 2]);
  while (chosen.length < 3 * count && squares[next] > 0) {
    const [x, y, z] = candidates.subarray(3 * next, 3 * next + 3);
    chosen.push(x, y, z);
    next = furthestAfter(x, y, z);
  }
  return chosen;
}
