/** Measures the facets of a simple body from its vertices. */
import type { Vertex } from "./clip.js";
import { addScaled, mean, norm, perpendicularPart, subtract, unit, type Vector, zeros } from "./vector.js";

export interface Face {
  /** The plane that the face lies in. */
  readonly row: number;
  /** In space, a facet's vertices run anticlockwise, seen from outside. */
  readonly vertices: readonly Vertex[];
  /** Length, area or volume, by the face's dimension. */
  readonly content: number;
  /** The content of the face's own boundary. */
  readonly rim: number;
  readonly middle: number[];
}

interface SpannedFace extends Omit<Face, "row"> {
  /** Orthonormal directions along the face. */
  readonly basis: readonly number[][];
}

/** The facet of each row that has a vertex, in the order of the rows. */
export function measureFacets(vertices: readonly Vertex[], normalOf: (row: number) => Vector): Face[] {
  const inSpace = vertices[0].position.length === 3;
  const known = new Map<string, SpannedFace>();
  const facets: Face[] = [];
  groupByPlane(vertices).forEach((members, row) => {
    facets[row] = inSpace
      ? measurePolygon(members, row, normalOf(row))
      : { row, ...measureFace(members, [row], known) };
  });
  return Object.values(facets);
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
  const face = measureRing(ring, row, normal);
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

/** Sums a fan of triangles about the ring's first vertex. It is written out because it runs cold, at start-up. */
function measureRing(ring: Vertex[], row: number, normal: Vector): Face {
  const apex = ring[0].position;
  const moment = [0, 0, 0];
  let area = 0;
  let rim = 0;
  let ax = 0;
  let ay = 0;
  let az = 0;
  for (let k = 1; k <= ring.length; k++) {
    const { position } = ring[k % ring.length];
    const bx = position[0] - apex[0];
    const by = position[1] - apex[1];
    const bz = position[2] - apex[2];
    const part =
      (normal[0] * (ay * bz - az * by) + normal[1] * (az * bx - ax * bz) + normal[2] * (ax * by - ay * bx)) / 2;
    area += part;
    rim += Math.sqrt((bx - ax) * (bx - ax) + (by - ay) * (by - ay) + (bz - az) * (bz - az));
    moment[0] += part * (ax + bx);
    moment[1] += part * (ay + by);
    moment[2] += part * (az + bz);
    ax = bx;
    ay = by;
    az = bz;
  }
  const middle = area === 0 ? apex : addScaled(apex, 1 / (3 * area), moment);
  return { row, vertices: area < 0 ? ring.reverse() : ring, content: Math.abs(area), rim, middle };
}
