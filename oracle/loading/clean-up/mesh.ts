import { Moments } from "../../enrolment/moments.js";
import { pointInTriangle, spreadOver, triangleAreas } from "../../geometry/mesh.js";
import { type Part, partsOf, trianglesAt, withoutUnusedVertices } from "../../geometry/mesh-parts.js";
import { pointCount } from "../../geometry/points.js";
import type { Mesh } from "../../geometry/types.js";
import type { Vector } from "../../geometry/vector.js";
import { quantile } from "../../verdict/measure/statistics.js";
import type { Counts, Foreign } from "../removals.js";
import { bodiesIn } from "./bodies.js";
import { isPlain } from "./plain.js";
import { isRival, severalStones, sorterOf, stoneAmong } from "./scene.js";
import { indicesOf, type Sorter, shareOf } from "./sorter.js";
import { Sight, View } from "./view.js";
import { trianglesToZero } from "./zeros.js";

const POINTS_FOR_GLANCE = 6000;
const POINTS_TO_SORT = 80_000;
const MOST_PARTS_WEIGHED = 8;
/** A part with less than this share of the stone's area is a speck. */
const LARGEST_SPECK = 0.02;
/** A stage's few large triangles count as no more than this many times a large one of the others. */
const HEAVIEST = 100;
/** The middle of a triangle and a place towards each corner, as `pointInTriangle` takes them. */
const PROBES = [
  [0.45, 0.5],
  [0.1, 0.5],
  [0.7, 0.2],
  [0.7, 0.8],
];

/** The stone's triangles in a mesh, wound as they were. It is the very mesh, if that holds nothing else. */
export function stoneInMesh(given: Mesh): { mesh: Mesh; counts: Counts } {
  let mesh = withoutUnusedVertices(given);
  const counts: Counts = { unusedVertices: (given.vertices.length - mesh.vertices.length) / 3 };
  const remove = (kinds: ReadonlyMap<number, Foreign>) => {
    if (kinds.size === 0) return;
    for (const kind of kinds.values()) counts[kind] = (counts[kind] ?? 0) + 1;
    const all = Array.from({ length: mesh.triangles.length / 3 }, (_, triangle) => triangle);
    mesh = withoutUnusedVertices(
      trianglesAt(
        mesh,
        all.filter((triangle) => !kinds.has(triangle)),
      ),
    );
  };
  remove(new Map(trianglesToZero(mesh).map((triangle) => [triangle, "zeros"])));
  const parts = partsOf(mesh);
  if (!(parts[0]?.area > 0)) return { mesh, counts };
  const foreign = parts.length > 1 ? foreignParts(mesh, parts) : new Map<Part, Foreign>();
  remove(new Map([...foreign].flatMap(([{ triangles }, kind]) => triangles.map((triangle) => [triangle, kind]))));
  // A stray triangle may be too small to get a point. Where no part is most of the mesh, its faces were never joined.
  const [largest, ...others] = parts.filter((part) => !foreign.has(part));
  const hasStrays = others.length > 0 && largest.area > others.reduce((sum, { area }) => sum + area, 0);
  if (hasStrays || !isPlain(spreadOver(mesh, POINTS_FOR_GLANCE))) remove(foreignTriangles(mesh, hasStrays));
  return { mesh, counts };
}

/** Beside a closed stone every other part is foreign. Beside an open one, a part may be one of its faces. */
function foreignParts(mesh: Mesh, parts: readonly Part[]): Map<Part, Foreign> {
  const pointsOf = (part: Part, count: number) => spreadOver(trianglesAt(mesh, part.triangles), count);
  const bodies = parts
    .slice(0, MOST_PARTS_WEIGHED)
    .filter(({ area }) => area > 0)
    .flatMap((part) => {
      const points = pointsOf(part, POINTS_FOR_GLANCE);
      return bodiesIn(points)
        .slice(0, 1)
        .map((body) => ({ ...body, part, sight: new Sight(new View(body.centre), points, 5) }));
    })
    .sort((a, b) => b.radius - a.radius);
  const outer = bodies.filter(({ centre }, at) => !bodies.slice(0, at).some(({ sight }) => isInside(sight, centre, 0)));
  const stone = stoneAmong(outer);
  if (!stone) return new Map();
  const isForeign = (part: Part) => part !== stone.part && (stone.part.isClosed || part.isClosed);
  if (outer.some((other) => isForeign(other.part) && isRival(other, stone))) throw severalStones();
  const kindOf = (part: Part): Foreign => {
    if (part.area === 0) return "specks";
    const points = pointsOf(part, 100);
    if (shareOf(indicesOf(points), (point) => isInside(stone.sight, points.coordinates, point)) > 0.9)
      return "innerShells";
    if (part.area < LARGEST_SPECK * stone.part.area) return "specks";
    return isFlat(Moments.of(points.coordinates, new Uint32Array(pointCount(points)).keys())) ? "stage" : "holder";
  };
  return new Map(parts.filter(isForeign).map((part) => [part, kindOf(part)]));
}

function isInside(sight: Sight, coordinates: Vector, point: number): boolean {
  const depth = sight.overNearest(coordinates, point);
  return depth > 0 && depth < 1;
}

function isFlat(moments: Moments): boolean {
  const normal = moments.thinnestDirection();
  return normal !== undefined && Math.sqrt(Math.abs(moments.covariance(normal, normal))) < moments.radius() / 6;
}

/** What is joined to the stone is told from it as in a cloud. */
function foreignTriangles(mesh: Mesh, hasStrays: boolean): Map<number, Foreign> {
  const areas = triangleAreas(mesh);
  const heaviest =
    HEAVIEST *
    quantile(
      areas.filter((area) => area > 0),
      0.9,
    );
  const points = spreadOver(
    mesh,
    POINTS_TO_SORT,
    areas.map((area) => Math.min(area, heaviest)),
  );
  const sorter = sorterOf(points, hasStrays);
  const kinds = new Map<number, Foreign>();
  for (let triangle = 0; sorter && triangle < areas.length; triangle++) {
    const kind = kindOfTriangle(mesh, triangle, sorter);
    if (kind) kinds.set(triangle, kind);
  }
  return kinds;
}

function kindOfTriangle(mesh: Mesh, triangle: number, sorter: Sorter): Foreign | undefined {
  const kinds = PROBES.flatMap(([share, across]) => sorter(pointInTriangle(mesh, triangle, share, across), 0) ?? []);
  return kinds.length >= PROBES.length / 2 ? kinds[0] : undefined;
}
