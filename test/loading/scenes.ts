import { meshOf } from "../../oracle/geometry/mesh.js";
import { pointAt, pointCount, pointSetOf } from "../../oracle/geometry/points.js";
import { applyPose } from "../../oracle/geometry/pose.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { addScaled, norm, subtract, tangentsOf, unit } from "../../oracle/geometry/vector.js";
import { findStoneInPoints } from "../../oracle/loading/find-stone.js";
import { randomPose } from "../../oracle/simulation/scan.js";
import { randomDirection } from "../../oracle/simulation/shapes.js";

/** Simulated things that a scanner sees besides a stone, as lists of points. */
const random = seededRandom(7);
const NOISE_MM = 0.0015;

export const listOf = (points) => Array.from({ length: pointCount(points) }, (_, at) => [...pointAt(points, at)]);

/** A level ring, or a disc. */
export function ring(inner, outer, z, count) {
  return Array.from({ length: count }, () => {
    const [x, y] = randomDirection(random, 2);
    const radius = Math.sqrt(random.uniform(inner * inner, outer * outer));
    return [radius * x, radius * y, z + NOISE_MM * random.normal()];
  });
}

/** The wall of a rod, which may taper. */
export function rod(from, to, radius, count, lastRadius = radius) {
  const along = subtract(to, from);
  const [u, v] = tangentsOf(unit(along));
  return Array.from({ length: count }, () => {
    const [share, [x, y]] = [random.uniform(), randomDirection(random, 2)];
    const reach = radius + share * (lastRadius - radius) + NOISE_MM * random.normal();
    return addScaled(addScaled(addScaled(from, share, along), reach * x, u), reach * y, v);
  });
}

export function ball(centre, radius, count) {
  return Array.from({ length: count }, () => addScaled(centre, radius, randomDirection(random, 3)));
}

export const isAway = (place, reach) => (point) => norm(subtract(point, place)) > reach;

/** Finds the stone among other points, in a random pose, and tells what that lost of the one and kept of the other. */
export function sorted(stone, others) {
  const given = applyPose(randomPose(random, 3), pointSetOf([...stone, ...others]));
  const { points, removed } = findStoneInPoints(given);
  const found = new Set(listOf(points).map(String));
  const isKept = listOf(given).map((point) => found.has(String(point)));
  return {
    lost: isKept.slice(0, stone.length).filter((kept) => !kept).length / stone.length,
    kept: others.filter((_, at) => isKept[stone.length + at]),
    told: removed.map(({ what }) => what),
    isUntouched: points === given,
  };
}

export function moved(mesh, shift) {
  return { ...mesh, vertices: mesh.vertices.map((value, at) => value + shift[at % 3]) };
}

export const solidAt = (polytope, shift = [0, 0, 0]) => moved(meshOf(polytope), shift);

export function joined(...meshes) {
  const before = (place) => meshes.slice(0, place).reduce((sum, { vertices }) => sum + vertices.length / 3, 0);
  return {
    vertices: Float64Array.from(meshes.flatMap(({ vertices }) => [...vertices])),
    triangles: Uint32Array.from(meshes.flatMap(({ triangles }, place) => [...triangles].map((v) => v + before(place)))),
  };
}
