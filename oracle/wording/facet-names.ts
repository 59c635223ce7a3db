import { addScaled, cross, dot, norm, rowAt, type Vector, zeros } from "../geometry/vector.js";
import type { Surface } from "../verdict/measure/surface.js";

/** Sines of the angle from the girdle's wall, and cosines of the angle from the axis. */
const GIRDLE_SINE = 0.2;
const CULET_COSINE = 0.995;
/** The table's normal is an axis of the stone's symmetry to within this sine. */
const AXIS_SINE = 0.05;
const LEAST_TABLE_SHARE = 0.02;
/** Its middle lies over the centroid, to within this share of the square root of the stone's area. */
const TABLE_OFFSET = 0.02;
/** Smaller facets are slivers and naturals, which are not counted when a brilliant is recognised. */
const LEAST_COUNTED_SHARE = 0.001;
/** A facet reaches the table, girdle or culet when it comes within this share of the crown's or pavilion's height. */
const REACH_SHARE = 0.2;

/** `other` is any facet of a stone that has no table, such as a rough one. */
export type Part = "table" | "crown" | "girdle" | "pavilion" | "culet" | "other";

export interface FacetName {
  readonly part: Part;
  /** Such as "table" or "bezel facet 12". The number is the facet's place in the canonical reference, from 1. */
  readonly name: string;
}

interface Span {
  readonly facet: number;
  readonly low: number;
  readonly high: number;
}

export function nameFacets(surface: Surface): FacetName[] {
  const table = tableOf(surface);
  if (table === undefined) return surface.planes.map((_, facet) => ({ part: "other", name: `facet ${facet + 1}` }));
  const axis = surface.planes[table].normal;
  const parts = surface.planes.map((plane, facet) => (facet === table ? "table" : partAt(dot(plane.normal, axis))));
  const spans = (part: Part, sign: number) =>
    spansAlong(surface, axis, sign).filter(({ facet }) => parts[facet] === part);
  const kinds = new Map([...crownKinds(spans("crown", 1)), ...pavilionKinds(spans("pavilion", -1))]);
  return parts.map((part, facet) => ({
    part,
    name: part === "table" || part === "culet" ? part : `${kinds.get(facet) ?? part} facet ${facet + 1}`,
  }));
}

/** The largest facet that the others are ranged about: its normal is an eigenvector of Σ area·n·nᵀ. */
function tableOf({ planes, areaMm2 }: Surface): number | undefined {
  const isAxis = (axis: Vector) => {
    const image = planes.reduce(
      (sum, plane) => addScaled(sum, plane.areaMm2 * dot(plane.normal, axis), plane.normal),
      zeros(3),
    );
    const parts = new Set(planes.map((plane) => partAt(dot(plane.normal, axis))));
    return parts.has("pavilion") && norm(cross(image, axis)) < AXIS_SINE * norm(image);
  };
  return [...planes.keys()]
    .filter((facet) => planes[facet].areaMm2 >= LEAST_TABLE_SHARE * areaMm2)
    .filter((facet) => norm(cross(planes[facet].middle, planes[facet].normal)) < TABLE_OFFSET * Math.sqrt(areaMm2))
    .sort((a, b) => planes[b].areaMm2 - planes[a].areaMm2)
    .find((facet) => isAxis(planes[facet].normal));
}

function partAt(cosine: number): Part {
  if (Math.abs(cosine) <= GIRDLE_SINE) return "girdle";
  if (cosine > 0) return "crown";
  return cosine < -CULET_COSINE ? "culet" : "pavilion";
}

/** How far along the axis each counted facet begins and ends. */
function spansAlong({ polytope, planes, areaMm2 }: Surface, axis: Vector, sign: number): Span[] {
  return polytope.facets.flatMap(({ corners }, facet) => {
    if (planes[facet].areaMm2 < LEAST_COUNTED_SHARE * areaMm2) return [];
    const heights = corners.map((corner) => sign * dot(rowAt(polytope.vertices, corner, 3), axis));
    return [{ facet, low: Math.min(...heights), high: Math.max(...heights) }];
  });
}

function crownKinds(spans: readonly Span[]): Map<number, string> {
  const { reachesGirdle, reachesEnd } = reachOf(spans);
  const kindOf = (span: Span) => (!reachesEnd(span) ? "upper girdle" : reachesGirdle(span) ? "bezel" : "star");
  return ifBrilliant(spans, kindOf, { star: 8, bezel: 8, "upper girdle": 16 });
}

function pavilionKinds(spans: readonly Span[]): Map<number, string> {
  const tips = spans.map(({ high }) => high).sort((a, b) => b - a);
  const kindOf = (span: Span) =>
    span.high > tips[8] && reachOf(spans).reachesEnd(span) ? "pavilion main" : "lower girdle";
  return ifBrilliant(spans, kindOf, { "pavilion main": 8, "lower girdle": 16 });
}

function reachOf(spans: readonly Span[]) {
  const girdle = Math.min(...spans.map(({ low }) => low));
  const end = Math.max(...spans.map(({ high }) => high));
  const margin = REACH_SHARE * (end - girdle);
  return {
    reachesGirdle: ({ low }: Span) => low < girdle + margin,
    reachesEnd: ({ high }: Span) => high > end - margin,
  };
}

/** The brilliant's own names apply only where there are exactly as many of each kind as a brilliant has. */
function ifBrilliant(spans: readonly Span[], kindOf: (span: Span) => string, expected: Record<string, number>) {
  const kinds = spans.map(kindOf);
  const agrees = Object.entries(expected).every(
    ([kind, count]) => kinds.filter((each) => each === kind).length === count,
  );
  return new Map(agrees ? spans.map(({ facet }, at) => [facet, kinds[at]]) : []);
}
