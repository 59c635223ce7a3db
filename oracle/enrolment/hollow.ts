/** The reference of a stone that is too hollow for a convex solid to stand for it. */
import { SURFACE_FORMAT } from "../evidence/surface.js";
import type { Dents } from "../formats/shape.js";
import { orderedMesh } from "../geometry/closed-mesh.js";
import { spreadOver } from "../geometry/mesh.js";
import { pointCount, pointsAt } from "../geometry/points.js";
import { halfspacesOf, polytopeFromPoints } from "../geometry/polytope.js";
import { identityPose } from "../geometry/pose.js";
import type { Mesh, PointSet, Polytope } from "../geometry/types.js";
import { norm, rowAt } from "../geometry/vector.js";
import { locate } from "../matcher/locate.js";
import { bulkOf } from "../verdict/measure/bulk.js";
import { sampleOf, stratifiedIndices, withoutFarPoints } from "../verdict/measure/sample.js";
import { meanHeightMm } from "../verdict/measure/surface.js";
import { MOST_POINTS_TO_ENROL } from "./enrol.js";
import { type Mends, mendMesh } from "./hollow/mend.js";
import { depthBound, outerHull } from "./hollow/outer-hull.js";
import { type Reconstruction, reconstruct } from "./hollow/reconstruct.js";

/** So few corners that some of the hulls have no dust among them. A mesh has next to none, and needs fewer tried. */
const TRIAL = { hulls: 6, ofMesh: 1, corners: 250 };
/**
 * A share of the surface, and a depth in the stone's radii. With an RMS depth that a convex reference allows, no more
 * than a sixteenth of a surface can lie so deep.
 */
const PLAINLY_HOLLOW = { share: 0.07, depth: 0.02 };

/** `dentMm` is the depth of the hollows under the hull, and `dentRmsMm` the error of the surface as it is recorded. */
export interface Hollow extends Dents, Partial<Pick<Reconstruction, "fit">> {
  readonly polytope: Polytope;
  /** Closed and wound outward, in the file's coordinates. */
  readonly surface: Mesh;
  readonly mends?: Mends;
}

export function hollowOf(stone: PointSet | Mesh): Hollow {
  return "triangles" in stone ? hollowOfMesh(stone) : hollowOfCloud(stone);
}

function hollowOfMesh(given: Mesh): Hollow {
  if (given.triangles.length > 3 * SURFACE_FORMAT.maxRecords) {
    return hollowOfCloud(spreadOver(given, MOST_POINTS_TO_ENROL));
  }
  const { mesh, mends } = mendMesh(given);
  return { ...hullAround(mesh), dentRmsMm: 0, ...(mends.flipped + mends.holes > 0 && { mends }) };
}

function hollowOfCloud(points: PointSet): Hollow {
  const { surface, errorMm, fit } = reconstruct(points);
  return { ...hullAround(orderedMesh(surface)), dentRmsMm: errorMm, fit };
}

/**
 * A quick test, which spares a convex fit that would take seconds to fail.
 * A convex stone has no surface inside the hull of any few of its points.
 */
export function isPlainlyHollow(stone: PointSet | Mesh): boolean {
  const wanted = TRIAL.hulls * TRIAL.corners;
  const sample = withoutFarPoints("triangles" in stone ? spreadOver(stone, wanted) : sampleOf(stone, wanted));
  const count = pointCount(sample);
  if (count < TRIAL.corners || bulkOf(sample).isFlat) return false;
  for (let trial = 0; trial < ("triangles" in stone ? TRIAL.ofMesh : TRIAL.hulls); trial++) {
    const corners = pointsAt(
      sample,
      stratifiedIndices(count, count).filter((index) => index % TRIAL.hulls === trial),
    );
    if (bulkOf(corners).isFlat || deepShare(polytopeFromPoints(corners), sample) < PLAINLY_HOLLOW.share) return false;
  }
  return true;
}

function deepShare(hull: Polytope, points: PointSet): number {
  const pose = { ...identityPose(3), translation: hull.centroid.map((value) => -value) };
  const { distances, facets } = locate(hull, points, pose);
  const leastMm = PLAINLY_HOLLOW.depth * meanHeightMm(hull);
  const isDeep = (distance: number, at: number) => (1 - distance) / norm(rowAt(hull.rows, facets[at], 3)) > leastMm;
  return distances.filter(isDeep).length / distances.length;
}

function hullAround(surface: Mesh) {
  const polytope = outerHull({ dimension: 3, coordinates: surface.vertices });
  return { polytope, surface, dentMm: depthBound(surface, halfspacesOf(polytope)) };
}
