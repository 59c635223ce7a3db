/**
 * Parts a lattice into stone and air, with no normals and no centre to look from. Two floods, one from the border and
 * one from the stone's heart, each take the nodes furthest from any point first, and so meet where the points are.
 */
import type { Lattice } from "./lattice.js";

const UNREACHED = 0;
const AIR = 1;
const STONE = 2;
const END = -1;

/** 1 for each node in the stone. Nothing if the points enclose no node. */
export function nodesInside(lattice: Lattice): Uint8Array | undefined {
  const { distances } = lattice;
  const { narrows } = flood(lattice, undefined);
  // The heart is the node with the most room about it, beside the widest way there from outside.
  let heart: number | undefined;
  let shelter = 0;
  for (let node = 0; node < distances.length; node++) {
    if (distances[node] - narrows[node] <= shelter) continue;
    heart = node;
    shelter = distances[node] - narrows[node];
  }
  return heart === undefined ? undefined : flood(lattice, heart).sides.map((side) => (side === STONE ? 1 : 0));
}

/** Each node's side, and the distance at the narrowest place on the way to it. */
function flood({ sizes, strides, distances }: Lattice, heart: number | undefined) {
  const sides = new Uint8Array(distances.length);
  const narrows = new Uint16Array(distances.length);
  const top = distances.reduce((most, distance) => Math.max(most, distance));
  const firsts = new Int32Array(top + 1).fill(END);
  const lasts = new Int32Array(top + 1);
  const nexts = new Int32Array(distances.length).fill(END);
  const reach = (node: number, side: number, level: number) => {
    sides[node] = side;
    narrows[node] = level;
    if (firsts[level] === END) firsts[level] = node;
    else nexts[lasts[level]] = node;
    lasts[level] = node;
  };
  for (let k = 0, node = 0; k < sizes[2]; k++) {
    for (let j = 0; j < sizes[1]; j++) {
      const isWall = k === 0 || j === 0 || k === sizes[2] - 1 || j === sizes[1] - 1;
      for (let i = 0; i < sizes[0]; i++, node++) if (isWall || i === 0 || i === sizes[0] - 1) reach(node, AIR, top);
    }
  }
  if (heart !== undefined) reach(heart, STONE, distances[heart]);
  const steps = Int32Array.from(strides.flatMap((stride) => [stride, -stride]));
  for (let level = top; level >= 0; level--) {
    for (let node = firsts[level]; node !== END; node = nexts[node]) {
      for (let way = 0; way < steps.length; way++) {
        // A step off the border lands on the border opposite, which is reached already, or off the array.
        const next = node + steps[way];
        if (next < 0 || next >= sides.length || sides[next] !== UNREACHED) continue;
        reach(next, sides[node], Math.min(level, distances[next]));
      }
    }
  }
  return { sides, narrows };
}
