// A hollow stone is drawn as its true surface, each triangle a facet, and its points by their distance from that.
import { UM_PER_MM } from "../evidence/units.js";
import { orderedMesh } from "../geometry/closed-mesh.js";
import { areaNormal, meshArea } from "../geometry/mesh.js";
import { MeshTree } from "../geometry/mesh-tree.js";
import { pointAt, pointCount } from "../geometry/points.js";
import type { Mesh, PointSet } from "../geometry/types.js";
import { addScaled, norm, scale } from "../geometry/vector.js";
import type { Vector } from "./model.js";
import { vectorAt } from "./upright.js";

/** As many as a browser's plain canvas turns smoothly. */
const MOST_TRIANGLES = 6000;
/** A surface crosses about one and a half cells for each cell's side squared, and each gives two triangles. */
const TRIANGLES_PER_SQUARE = 3;

export interface Outline {
  readonly corners: readonly Vector[];
  readonly normal: Vector;
  readonly areaMm2: number;
}

/** What is drawn of a surface, and how points in its frame lie on it. */
export function hollowShapeOf(surface: Mesh) {
  const drawn = simplified(surface);
  const outlines = Array.from({ length: drawn.triangles.length / 3 }, (_, triangle): Outline => {
    const normal = areaNormal(drawn, triangle);
    const corners = [0, 1, 2].map((corner) => vectorAt(drawn.vertices, drawn.triangles[3 * triangle + corner]));
    return { corners, normal: scale(normal, 1 / (norm(normal) || 1)), areaMm2: norm(normal) / 2 };
  });
  const measure = (points: PointSet) => {
    const [trueTree, drawnTree] = [new MeshTree(surface), new MeshTree(drawn)];
    const places = Array.from({ length: pointCount(points) }, (_, index) => pointAt(points, index));
    return {
      facets: places.map(([x, y, z]) => drawnTree.nearest(x, y, z).triangle),
      deviationsUm: places.map(([x, y, z]) => Math.round(10 * UM_PER_MM * trueTree.nearest(x, y, z).distance) / 10),
    };
  };
  return { outlines, measure };
}

/** Joins the vertices in each cell of a grid at their mean. */
function simplified(mesh: Mesh): Mesh {
  if (mesh.triangles.length <= 3 * MOST_TRIANGLES) return mesh;
  const cellMm = Math.sqrt((TRIANGLES_PER_SQUARE * meshArea(mesh)) / MOST_TRIANGLES);
  const cells = new Map<string, { sum: number[]; count: number }>();
  const cellOfVertex = Array.from({ length: mesh.vertices.length / 3 }, (_, vertex) => {
    const place = vectorAt(mesh.vertices, vertex);
    const key = place.map((mm) => Math.floor(mm / cellMm)).join();
    const cell = cells.get(key) ?? { sum: [0, 0, 0], count: 0 };
    cells.set(key, Object.assign(cell, { sum: addScaled(cell.sum, 1, place), count: cell.count + 1 }));
    return cell;
  });
  const vertices = Float64Array.from(cellOfVertex.flatMap(({ sum, count }) => scale(sum, 1 / count)));
  return orderedMesh({ vertices, triangles: mesh.triangles });
}
