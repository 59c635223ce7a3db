import { meshOf, sampleSurface } from "../../geometry/mesh.js";
import { identityPose } from "../../geometry/pose.js";
import type { Facet, Polytope } from "../../geometry/types.js";
import { norm, rowAt, subtract, tangentsOf, unit, type Vector } from "../../geometry/vector.js";
import type { Kernel } from "../../kernel/kernel.js";
import { ACROSS, ALONG, HEIGHT, MIDDLE, PLANE_LENGTH } from "../../kernel/layout.js";
import { locate } from "../../matcher/locate.js";
import { sum } from "./statistics.js";

const PROBES = 2000;

/** A facet's plane, with two unit axes in it, and the measures of its outline that the tests need. */
export interface FacetPlane {
  readonly normal: Vector;
  readonly along: Vector;
  readonly across: Vector;
  readonly middle: Vector;
  /** From the centroid to the plane. */
  readonly heightMm: number;
  /** From the facet's middle to its furthest corner. */
  readonly reachMm: number;
  readonly perimeterMm: number;
  readonly areaMm2: number;
}

/** A reference in space, in millimetres. */
export interface Surface {
  readonly polytope: Polytope;
  readonly planes: readonly FacetPlane[];
  /** The planes laid end to end for the passes over the points, each as kernel/layout.ts says. */
  readonly equations: Float64Array;
  /** For each facet, those that share an edge with it. */
  readonly neighbours: readonly Uint32Array[];
  /** The same in one array, for the kernel. */
  readonly links: Int32Array;
  /** Places spread evenly over the surface, and the facet of each. */
  readonly probes: { readonly positions: Float64Array; readonly facets: Uint32Array };
  readonly areaMm2: number;
}

export function planesOf(polytope: Polytope): FacetPlane[] {
  return polytope.facets.map((facet, index) => planeOf(polytope, facet, rowAt(polytope.rows, index, 3)));
}

export function surfaceOf(polytope: Polytope): Surface {
  const planes = planesOf(polytope);
  const probes = sampleSurface(meshOf(polytope), PROBES);
  const neighbours = neighboursOf(polytope);
  return {
    polytope,
    planes,
    equations: equationsOf(planes),
    neighbours,
    links: linksOf(neighbours),
    probes: { positions: probes.coordinates, facets: locate(polytope, probes, identityPose(3)).facets },
    areaMm2: areaOf(polytope),
  };
}

export function loadSurface(kernel: Kernel, { equations, links }: Surface): void {
  const copy = kernel.ints(links.length);
  copy.set(links);
  kernel.run.setSurface(kernel.copyOf(equations).byteOffset, copy.byteOffset);
}

export function areaOf({ facets }: Polytope): number {
  return sum(facets.map(({ area }) => area));
}

/** The mean distance of the facets from the centroid, by area. It serves as the stone's radius. */
export function meanHeightMm(polytope: Polytope): number {
  return (3 * polytope.volume) / areaOf(polytope);
}

/** The radius of a disc that covers the given share of the surface. */
export function discRadiusMm(surface: Pick<Surface, "areaMm2">, share: number): number {
  return Math.sqrt((share * surface.areaMm2) / Math.PI);
}

function equationsOf(planes: readonly FacetPlane[]): Float64Array {
  const equations = new Float64Array(PLANE_LENGTH * planes.length);
  planes.forEach(({ normal, heightMm, middle, along, across }, facet) => {
    const start = PLANE_LENGTH * facet;
    equations.set(normal, start);
    equations[start + HEIGHT] = heightMm;
    equations.set(middle, start + MIDDLE);
    equations.set(along, start + ALONG);
    equations.set(across, start + ACROSS);
  });
  return equations;
}

function linksOf(neighbours: readonly Uint32Array[]): Int32Array {
  const starts = [neighbours.length + 1];
  for (const { length } of neighbours) starts.push(starts[starts.length - 1] + length);
  const links = new Int32Array(starts[neighbours.length]);
  links.set(starts);
  for (let facet = 0; facet < neighbours.length; facet++) links.set(neighbours[facet], starts[facet]);
  return links;
}

/** Two facets run along their shared edge in opposite directions. */
function neighboursOf({ facets, vertices }: Polytope): Uint32Array[] {
  const edges = facets.map(({ corners }) => corners.map((from, at) => [from, corners[(at + 1) % corners.length]]));
  const owners = new Map(edges.flatMap((own, facet) => own.map(([from, to]) => [from * vertices.length + to, facet])));
  return edges.map((own) =>
    Uint32Array.from(own.flatMap(([from, to]) => owners.get(to * vertices.length + from) ?? [])),
  );
}

function planeOf(polytope: Polytope, facet: Facet, row: Vector): FacetPlane {
  const normal = unit(row);
  const [along, across] = tangentsOf(normal);
  const corners = facet.corners.map((corner) => rowAt(polytope.vertices, corner, 3));
  return {
    normal,
    along,
    across,
    middle: facet.middle,
    heightMm: 1 / norm(row),
    reachMm: Math.max(...corners.map((corner) => norm(subtract(corner, facet.middle)))),
    perimeterMm: sum(corners.map((corner, at) => norm(subtract(corner, corners[(at + 1) % corners.length])))),
    areaMm2: facet.area,
  };
}
