import { intoParent, pointsIn, type Solid } from "../containment/body.js";
import { orderedMesh } from "../geometry/closed-mesh.js";
import { meshArea } from "../geometry/mesh.js";
import { identityPose } from "../geometry/pose.js";
import type { Mesh, Pose } from "../geometry/types.js";
import { mean, norm } from "../geometry/vector.js";
import type { Nest, NestSolid } from "./model.js";

/** About as many as a canvas turns smoothly. */
const MOST_TRIANGLES = { parent: 20_000, children: 8000 };

export interface NestedChild {
  readonly name: string;
  readonly solid: Solid;
  readonly pose: Pose;
  readonly isFaulty: boolean;
}

/** Children inside their parent, as the page draws them. */
export function nestScene(parent: Solid, children: readonly NestedChild[]): Nest {
  const share = MOST_TRIANGLES.children / Math.max(1, children.filter(({ solid }) => solid.surface).length);
  const outer = drawn(parent, identityPose(3), MOST_TRIANGLES.parent);
  const inner = children.map(({ name, solid, pose, isFaulty }) => ({ name, isFaulty, ...drawn(solid, pose, share) }));
  const corners = [outer, ...inner].flatMap(({ vertices }) => pointsIn(Float64Array.from(vertices)));
  return {
    radiusMm: corners.reduce((most, corner) => Math.max(most, norm(corner)), 0),
    parent: outer,
    children: inner,
  };
}

function drawn({ polytope, surface }: Solid, pose: Pose, mostTriangles: number): NestSolid {
  const place = (vertices: Float64Array) => Array.from(intoParent(pose, vertices), (mm) => Number(mm.toPrecision(5)));
  if (!surface) {
    return {
      vertices: place(polytope.vertices),
      faces: polytope.facets.map(({ corners }) => corners),
      isFaceted: true,
    };
  }
  const { vertices, triangles } =
    surface.triangles.length > 3 * mostTriangles ? coarser(surface, mostTriangles) : surface;
  const faces = Array.from({ length: triangles.length / 3 }, (_, face) => [
    ...triangles.subarray(3 * face, 3 * face + 3),
  ]);
  return { vertices: place(vertices), faces, isFaceted: false };
}

/** The corners in each cell of a grid become one. A surface crosses about 1.5 cells for each cell's side squared. */
function coarser(mesh: Mesh, triangles: number): Mesh {
  const side = Math.sqrt((3 * meshArea(mesh)) / triangles);
  const vertices = mesh.vertices.slice();
  const cells = new Map<string, Float64Array[]>();
  for (const corner of pointsIn(vertices)) {
    const key = corner.map((mm) => Math.floor(mm / side)).join();
    cells.get(key)?.push(corner) ?? cells.set(key, [corner]);
  }
  for (const corners of cells.values()) {
    const middle = mean(corners);
    for (const corner of corners) corner.set(middle);
  }
  return orderedMesh({ vertices, triangles: mesh.triangles });
}
