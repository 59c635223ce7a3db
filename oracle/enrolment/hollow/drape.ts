/** Moves the vertices of a rough net, along its normals, until it is the least-squares surface of a cloud. */
import { nextCorner } from "../../geometry/closed-mesh.js";
import { MeshTree } from "../../geometry/mesh-tree.js";
import type { Mesh, PointSet } from "../../geometry/types.js";

const SMOOTHINGS = 2;
const ROUNDS = 3;
const SWEEPS = 12;
/** Beside the weight of one point: how firmly a vertex moves with its neighbours, which is all that holds one with no points. */
const STIFFNESS = [1, 0.3, 0.1];
/** In cells, by round: a point further off than this is a stray. */
const REACH = [1.5, 1, 0.7];

/** The points on a mesh: each one's three vertices, its share in each, and its height over them. */
interface Footing {
  readonly corners: Uint32Array;
  readonly shares: Float64Array;
  readonly heights: Float64Array;
}

export function drape(net: Mesh, points: PointSet, stepMm: number): Mesh {
  const { triangles } = net;
  let { vertices } = net;
  for (let round = 0; round < SMOOTHINGS; round++) vertices = meansAround(triangles, vertices, 3, 0.5);
  // Normals that are kept from the smooth net do not cross within a cell, so the mesh does not fold.
  const normals = vertexNormals({ vertices, triangles });
  for (let round = 0; round < ROUNDS; round++) {
    const footing = footingOf({ vertices, triangles }, points, REACH[round] * stepMm);
    const lifts = liftsFor(footing, triangles, vertices.length / 3, STIFFNESS[round]);
    vertices = vertices.map((value, at) => value + lifts[Math.floor(at / 3)] * normals[at]);
  }
  return { vertices, triangles };
}

/** Each vertex's `width` values, moved by `share` of the way to the mean of its neighbours'. */
function meansAround(triangles: Uint32Array, values: Float64Array, width: number, share: number): Float64Array {
  const sums = new Float64Array(values.length);
  const counts = new Uint32Array(values.length / width);
  for (let edge = 0; edge < triangles.length; edge++) {
    const from = triangles[edge];
    const to = triangles[nextCorner(edge)];
    counts[from]++;
    for (let at = 0; at < width; at++) sums[width * from + at] += values[width * to + at];
  }
  return sums.map((sum, at) => values[at] + share * (sum / counts[Math.floor(at / width)] - values[at]));
}

function vertexNormals({ vertices, triangles }: Mesh): Float64Array {
  const sums = new Float64Array(vertices.length);
  for (let edge = 0; edge < triangles.length; edge++) {
    const a = 3 * triangles[edge];
    const b = 3 * triangles[nextCorner(edge)];
    const c = 3 * triangles[nextCorner(nextCorner(edge))];
    for (let axis = 0; axis < 3; axis++) {
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
      sums[a + axis] +=
        (vertices[b + u] - vertices[a + u]) * (vertices[c + v] - vertices[a + v]) -
        (vertices[b + v] - vertices[a + v]) * (vertices[c + u] - vertices[a + u]);
    }
  }
  return sums.map((sum, at) => {
    const start = at - (at % 3);
    const square = sums[start] * sums[start] + sums[start + 1] * sums[start + 1] + sums[start + 2] * sums[start + 2];
    return sum / (Math.sqrt(square) || 1);
  });
}

function footingOf(mesh: Mesh, { coordinates }: PointSet, reachMm: number): Footing {
  const { vertices, triangles } = mesh;
  const tree = new MeshTree(mesh);
  const corners = new Uint32Array(coordinates.length);
  const shares = new Float64Array(coordinates.length);
  const heights = new Float64Array(coordinates.length / 3);
  for (let at = 0; at < coordinates.length; at += 3) {
    const { triangle, distance, foot, normal } = tree.nearest(
      coordinates[at],
      coordinates[at + 1],
      coordinates[at + 2],
      reachMm,
    );
    if (triangle < 0) continue;
    heights[at / 3] = distance;
    // A corner's share is the area that the foot makes with the other two.
    let whole = 0;
    for (let corner = 0; corner < 3; corner++) {
      corners[at + corner] = triangles[3 * triangle + corner];
      const b = 3 * triangles[3 * triangle + ((corner + 1) % 3)];
      const c = 3 * triangles[3 * triangle + ((corner + 2) % 3)];
      for (let axis = 0; axis < 3; axis++) {
        const u = (axis + 1) % 3;
        const v = (axis + 2) % 3;
        shares[at + corner] +=
          normal[axis] *
          ((vertices[b + u] - foot[u]) * (vertices[c + v] - foot[v]) -
            (vertices[b + v] - foot[v]) * (vertices[c + u] - foot[u]));
      }
      whole += shares[at + corner];
    }
    for (let corner = at; corner < at + 3; corner++) shares[corner] = whole > 0 ? shares[corner] / whole : 0;
  }
  return { corners, shares, heights };
}

/** Jacobi's method with each point's weight lumped on its corners, which cannot overshoot. */
function liftsFor({ corners, shares, heights }: Footing, triangles: Uint32Array, count: number, stiffness: number) {
  const weights = new Float64Array(count).fill(stiffness);
  for (let at = 0; at < corners.length; at++) weights[corners[at]] += shares[at];
  const lifts = new Float64Array(count);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const pulls = meansAround(triangles, lifts, 1, 1).map((around, vertex) => stiffness * (around - lifts[vertex]));
    for (let at = 0; at < corners.length; at += 3) {
      let left = heights[at / 3];
      for (let corner = at; corner < at + 3; corner++) left -= shares[corner] * lifts[corners[corner]];
      for (let corner = at; corner < at + 3; corner++) pulls[corners[corner]] += shares[corner] * left;
    }
    for (let vertex = 0; vertex < count; vertex++) lifts[vertex] += pulls[vertex] / weights[vertex];
  }
  return lifts;
}
