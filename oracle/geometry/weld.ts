/** Turns the vertices of a simple body into the true corners of its facets. */
import type { Vertex } from "./clip.js";
import type { Face } from "./faces.js";

interface Corners {
  readonly positions: number[][];
  /** For each facet, its corners as indices into `positions`, in the order of its vertices. */
  readonly ofFacet: number[][];
}

interface Cluster {
  readonly position: number[];
  facetCount: number;
  index: number;
}

/** Vertices joined by edges no longer than `tolerance` are one corner. */
export function weld(facets: readonly Face[], tolerance: number): Corners {
  const clusters = new Map<Vertex, Cluster>();
  const clusterOf = (vertex: Vertex) => clusters.get(vertex) ?? gather(vertex, clusters, tolerance);
  const outlines = facets.map((facet) => {
    const outline = [...new Set(facet.vertices.map(clusterOf))];
    for (let k = 0; k < outline.length; k++) outline[k].facetCount++;
    return outline;
  });
  // A point on fewer than d facets is no corner: a redundant plane left it in the middle of an edge.
  const isCorner = (cluster: Cluster) => cluster.facetCount >= cluster.position.length;
  const positions: number[][] = [];
  const indexOf = (cluster: Cluster) => {
    if (cluster.index < 0) cluster.index = positions.push(cluster.position) - 1;
    return cluster.index;
  };
  return { positions, ofFacet: outlines.map((outline) => outline.filter(isCorner).map(indexOf)) };
}

function gather(seed: Vertex, clusters: Map<Vertex, Cluster>, tolerance: number): Cluster {
  const cluster = { position: seed.position, facetCount: 0, index: -1 };
  clusters.set(seed, cluster);
  const pending = [seed];
  for (let vertex = pending.pop(); vertex; vertex = pending.pop()) {
    for (let k = 0; k < vertex.neighbours.length; k++) {
      const neighbour = vertex.neighbours[k];
      if (!coincide(vertex.position, neighbour.position, tolerance) || clusters.has(neighbour)) continue;
      clusters.set(neighbour, cluster);
      pending.push(neighbour);
    }
  }
  return cluster;
}

function coincide(a: readonly number[], b: readonly number[], tolerance: number): boolean {
  for (let axis = 0; axis < a.length; axis++) {
    if (Math.abs(a[axis] - b[axis]) > tolerance) return false;
  }
  return true;
}
