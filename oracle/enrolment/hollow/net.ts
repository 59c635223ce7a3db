/** Gibson's surface net: the closed mesh between the nodes of a lattice that are in the stone and those that are not. */
import type { Mesh } from "../../geometry/types.js";
import type { Lattice } from "./lattice.js";

/** Each cell that the surface crosses has a vertex, at the mean of the crossings on its edges. */
export function netBetween({ origin, stepMm, sizes, strides, distances }: Lattice, isInside: Uint8Array): Mesh {
  const vertexOfCell = new Map<number, number>();
  const sums: number[] = [];
  const counts: number[] = [];
  const quads: number[] = [];
  for (let axis = 0; axis < 3; axis++) {
    const [u, v] = [strides[(axis + 1) % 3], strides[(axis + 2) % 3]];
    for (let node = 0; node + strides[axis] < isInside.length; node++) {
      const next = node + strides[axis];
      if (isInside[node] === isInside[next]) continue;
      const crossing = strides.map((stride, along) => Math.floor(node / stride) % sizes[along]);
      crossing[axis] += (distances[node] + 1) / (distances[node] + distances[next] + 2);
      const cells = [node - u - v, node - v, node, node - u];
      for (const cell of isInside[node] ? cells : cells.reverse()) {
        const vertex = vertexOfCell.get(cell) ?? counts.length;
        if (vertex === counts.length) {
          vertexOfCell.set(cell, vertex);
          counts.push(0);
          sums.push(0, 0, 0);
        }
        counts[vertex]++;
        for (let along = 0; along < 3; along++) sums[3 * vertex + along] += crossing[along];
        quads.push(vertex);
      }
    }
  }
  const vertices = Float64Array.from(sums, (sum, at) => origin[at % 3] + (stepMm * sum) / counts[Math.floor(at / 3)]);
  return { vertices, triangles: halved(vertices, quads) };
}

function halved(vertices: Float64Array, quads: readonly number[]): Uint32Array {
  const squareBetween = (a: number, b: number) => {
    let square = 0;
    for (let axis = 0; axis < 3; axis++) {
      const gap = vertices[3 * a + axis] - vertices[3 * b + axis];
      square += gap * gap;
    }
    return square;
  };
  const triangles = new Uint32Array(1.5 * quads.length);
  for (let at = 0; at < quads.length; at += 4) {
    const [a, b, c, d] = quads.slice(at, at + 4);
    triangles.set(squareBetween(a, c) <= squareBetween(b, d) ? [a, b, c, a, c, d] : [a, b, d, b, c, d], 1.5 * at);
  }
  return triangles;
}
