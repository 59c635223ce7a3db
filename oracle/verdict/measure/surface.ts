import { meshOf, sampleSurface } from "../../geometry/mesh.js";
import { identityPose } from "../../geometry/pose.js";
import type { Facet, Polytope } from "../../geometry/types.js";
import { norm, rowAt, subtract, tangentsOf, unit, type Vector } from "../../geometry/vector.js";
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
  /** Each plane's normal and then its height, laid end to end for the passes over the points. */
  readonly equations: Float64Array;
  /** For each facet, those that share an edge with it. */
  readonly neighbours: readonly Uint32Array[];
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
  return {
    polytope,
    planes,
    equations: Float64Array.from(planes.flatMap(({ normal, heightMm }) => [...Array.from(normal), heightMm])),
    neighbours: neighboursOf(polytope),
    probes: { positions: probes.coordinates, facets: locate(polytope, probes, identityPose(3)).facets },
    areaMm2: areaOf(polytope),
  };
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
