/** Measures the facets of a simple body from its vertices. */
import type { Vertex } from "./clip.js";
import { addScaled, dot, mean, norm, perpendicularPart, subtract, unit, type Vector, zeros } from "./vector.js";

export interface Face {
  /** In space, a facet's vertices run anticlockwise, seen from outside. */
  readonly vertices: readonly Vertex[];
  /** Length, area or volume, by the face's dimension. */
  readonly content: number;
  /** The content of the face's own boundary. */
  readonly rim: number;
  readonly middle: number[];
}

interface SpannedFace extends Face {
  /** Orthonormal directions along the face. */
  readonly basis: readonly number[][];
}

/** The facet of each row that has a vertex. */
export function measureFacets(vertices: readonly Vertex[], normalOf: (row: number) => Vector): Map<number, Face> {
  const inSpace = vertices[0].position.length === 3;
  const known = new Map<string, SpannedFace>();
  const facets = new Map<number, Face>();
  groupByPlane(vertices).forEach((members, row) => {
    facets.set(row, inSpace ? measurePolygon(members, row, normalOf(row)) : measureFace(members, [row], known));
  });
  return facets;
}

function groupByPlane(vertices: readonly Vertex[]): Map<number, Vertex[]> {
  const groups = new Map<number, Vertex[]>();
  for (let index = 0; index < vertices.length; index++) {
    const { planes } = vertices[index];
    for (let k = 0; k < planes.length; k++) {
      const group = groups.get(planes[k]);
      if (group) group.push(vertices[index]);
      else groups.set(planes[k], [vertices[index]]);
    }
  }
  return groups;
}

/** A face is the union of the cones from a point in it over its own facets. */
function measureFace(vertices: readonly Vertex[], planes: number[], known: Map<string, SpannedFace>): SpannedFace {
  const apex = mean(vertices.map((vertex) => vertex.position));
  const dimension = apex.length - planes.length;
  if (dimension === 0) return { vertices, content: 1, rim: 0, middle: apex, basis: [] };
  let [content, rim, largest] = [0, 0, 0];
  let moment = zeros(apex.length);
  let basis: readonly number[][] = [];
  for (const [plane, members] of groupByPlane(vertices)) {
    if (planes.includes(plane)) continue;
    const sidePlanes = [...planes, plane].sort((a, b) => a - b);
    const key = sidePlanes.join();
    const side = known.get(key) ?? measureFace(members, sidePlanes, known);
    known.set(key, side);
    const reach = subtract(side.middle, apex);
    const height = perpendicularPart(perpendicularPart(reach, side.basis), side.basis);
    const cone = (side.content * norm(height)) / dimension;
    content += cone;
    rim += side.content;
    moment = addScaled(moment, (cone * dimension) / (dimension + 1), reach);
    if (cone > largest) [largest, basis] = [cone, [...side.basis, unit(height)]];
  }
  return { vertices, content, rim, middle: content > 0 ? addScaled(apex, 1 / content, moment) : apex, basis };
}

/** Rounding can split a speck off a facet as a ring of its own, so the facet is the largest ring. */
function measurePolygon(members: readonly Vertex[], row: number, normal: Vector): Face {
  const ring = ringFrom(members[0], row);
  const face = measureRing(ring, normal);
  if (ring.length === members.length) return face;
  const others = members.filter((vertex) => !ring.includes(vertex));
  const rest = measurePolygon(others, row, normal);
  return rest.content > face.content ? rest : face;
}

function ringFrom(start: Vertex, row: number): Vertex[] {
  const ring: Vertex[] = [];
  let vertex = start;
  let behind = start.planes[start.planes[0] === row ? 1 : 0];
  do {
    ring.push(vertex);
    const { planes } = vertex;
    const ahead = planes[0] + planes[1] + planes[2] - row - behind;
    vertex = vertex.neighbours[planes.indexOf(behind)];
    behind = ahead;
  } while (vertex !== start);
  return ring;
}

function measureRing(ring: Vertex[], normal: Vector): Face {
  const apex = ring[0].position;
  const moment = [0, 0, 0];
  let area = 0;
  let rim = 0;
  let a = [0, 0, 0];
  for (let k = 1; k <= ring.length; k++) {
    const { position } = ring[k % ring.length];
    const b = [position[0] - apex[0], position[1] - apex[1], position[2] - apex[2]];
    const part = dot(normal, [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]) / 2;
    area += part;
    rim += norm([b[0] - a[0], b[1] - a[1], b[2] - a[2]]);
    for (let axis = 0; axis < 3; axis++) moment[axis] += (part * (a[axis] + b[axis])) / 3;
    a = b;
  }
  const middle = area === 0 ? apex : addScaled(apex, 1 / area, moment);
  return { vertices: area < 0 ? ring.reverse() : ring, content: Math.abs(area), rim, middle };
}
