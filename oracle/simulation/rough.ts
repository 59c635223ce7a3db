/** Simulated rough stones with hollows, and simulated scans of them. */
import { orderedMesh } from "../geometry/closed-mesh.js";
import { areaNormal, pointInTriangle, triangleAreas } from "../geometry/mesh.js";
import { applyPose } from "../geometry/pose.js";
import type { Random } from "../geometry/random.js";
import type { Mesh, PointSet } from "../geometry/types.js";
import { addScaled, dot, rowAt, scale, subtract, unit, type Vector } from "../geometry/vector.js";
import type { ScanOptions } from "./scan.js";
import { randomDirection } from "./shapes.js";

/** How many marks of each size a rough has, how wide each is in radians, and how deep as a share of the radius. */
const MARKS = [
  { count: 6, width: 0.55, depths: [0.12, 0.22] },
  { count: 30, width: 0.3, depths: [-0.04, 0.05] },
  { count: 80, width: 0.14, depths: [-0.012, 0.012] },
];

export interface RoughOptions {
  /** About the distance from the middle to a tip. */
  readonly radiusMm?: number;
  /** About how many. The same seed gives the same stone at any number. */
  readonly triangles?: number;
  /** Draws the stone out and bends it. From about 0.5 no point inside sees all of its surface. */
  readonly bend?: number;
}

/** An uneven rounded octahedron with pits and etch marks, closed and wound outward. */
export function hollowRough(random: Random, { radiusMm = 6, triangles = 5000, bend = 0 }: RoughOptions = {}): Mesh {
  const halfAxes = [1 + 2 * bend, 1, 1].map((length) => length * radiusMm * random.uniform(0.85, 1.15));
  const marks = MARKS.flatMap(({ count, width, depths: [least, most] }) =>
    Array.from({ length: count }, () => ({
      at: randomDirection(random, 3),
      width,
      depth: random.uniform(least, most),
    })),
  );
  const frame = octahedron(Math.max(1, Math.round(Math.sqrt(triangles / 8))));
  return mapMesh(frame, (corner) => {
    const direction = unit(corner);
    let radius = 1 / (0.45 + 0.55 * (Math.abs(direction[0]) + Math.abs(direction[1]) + Math.abs(direction[2])));
    for (const { at, width, depth } of marks)
      radius *= 1 - depth * bump((2 - 2 * dot(at, direction)) / (width * width));
    const [x, y, z] = scale(direction, radius);
    return [x * halfAxes[0], (y + 3 * bend * x * x) * halfAxes[1], z * halfAxes[2]];
  });
}

/** The same triangles with each vertex moved. */
export function mapMesh({ vertices, triangles }: Mesh, move: (vertex: Float64Array) => Vector): Mesh {
  const moved = new Float64Array(vertices.length);
  for (let vertex = 0; 3 * vertex < vertices.length; vertex++) moved.set(move(rowAt(vertices, vertex, 3)), 3 * vertex);
  return { vertices: moved, triangles };
}

/** The stone with a round pit pressed into it at `place`, by the vector `push` at its middle. */
export function dig(mesh: Mesh, place: Vector, radiusMm: number, push: Vector): Mesh {
  return mapMesh(mesh, (vertex) => {
    const away = subtract(vertex, place);
    return addScaled(vertex, bump(dot(away, away) / (radiusMm * radiusMm)), push);
  });
}

/** Simulated points, uniform by area over a mesh, with noise along its normals. */
export function scanMesh(
  mesh: Mesh,
  random: Random,
  options: Pick<ScanOptions, "count" | "noiseMm" | "pose">,
): PointSet {
  const { count, noiseMm = 0, pose } = options;
  const areas = triangleAreas(mesh);
  const total = areas.reduce((sum, area) => sum + area, 0);
  const positions = Float64Array.from({ length: count }, () => random.uniform(0, total)).sort();
  const coordinates = new Float64Array(3 * count);
  for (let index = 0, triangle = 0, before = 0; index < count; index++) {
    while (before + areas[triangle] <= positions[index]) before += areas[triangle++];
    const point = pointInTriangle(mesh, triangle, random.uniform(), random.uniform());
    coordinates.set(addScaled(point, noiseMm * random.normal(), unit(areaNormal(mesh, triangle))), 3 * index);
  }
  return pose ? applyPose(pose, { dimension: 3, coordinates }) : { dimension: 3, coordinates };
}

/** Falls smoothly from 1 to 0 as the squared distance, in radii, goes from 0 to 1. */
function bump(square: number): number {
  return square < 1 ? (1 - square) * (1 - square) : 0;
}

/** The surface |x| + |y| + |z| = `steps`, with a vertex at each whole point. */
function octahedron(steps: number): Mesh {
  const corners: number[] = [];
  for (let octant = 0; octant < 8; octant++) {
    const [sx, sy, sz] = [1, 2, 4].map((bit) => (octant & bit ? -1 : 1));
    const at = (i: number, j: number) => [sx * i, sy * j, sz * (steps - i - j)];
    const add = (a: number[], b: number[], c: number[]) =>
      corners.push(...(sx * sy * sz > 0 ? [a, b, c] : [a, c, b]).flat());
    for (let i = 0; i < steps; i++) {
      for (let j = 0; i + j < steps; j++) {
        add(at(i, j), at(i + 1, j), at(i, j + 1));
        if (i + j + 1 < steps) add(at(i + 1, j), at(i + 1, j + 1), at(i, j + 1));
      }
    }
  }
  const triangles = new Uint32Array(corners.length / 3).map((_, corner) => corner);
  return orderedMesh({ vertices: Float64Array.from(corners), triangles });
}
