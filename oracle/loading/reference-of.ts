import { dentsOf, NO_DENTS, NotConvexError } from "../enrolment/dents.js";
import { type Enrolment, enrol, FEWEST_POINTS_TO_ENROL } from "../enrolment/enrol.js";
import { enrolMesh, isFaceted, isRemeshed } from "../enrolment/enrol-mesh.js";
import { type Hollow, hollowOf, isPlainlyHollow } from "../enrolment/hollow.js";
import { InputError } from "../errors.js";
import type { Dents, Shape } from "../formats/shape.js";
import { polytopeOfShape } from "../formats/solid.js";
import { pointAt, pointCount } from "../geometry/points.js";
import type { Mesh, PointSet, Polytope } from "../geometry/types.js";
import { square } from "../verdict/measure/statistics.js";

/** A mesh with more is a measured cloud with its points joined up, and its hull would ride on the noise. */
const MOST_TRIANGLES_FOR_HULL = 40_000;
/** With fewer, the convex attempt fails sooner than the test for hollows would end. */
const FEWEST_TRIANGLES_TO_TEST = 3000;
/** Few points of a measured cloud are corners of its hull. In a list of a stone's corners, nearly all are. */
const LEAST_SHARE_OF_CORNERS = 0.9;
const MOST_CORNERS_OF_TRIANGLES = 50;

export interface Reference extends Dents, Partial<Pick<Hollow, "surface" | "mends">> {
  readonly polytope: Polytope;
  /** Only where the reference was fitted to points: their measured noise, how many were used, and how many were strays. */
  readonly fit?: { readonly noiseMm: number; readonly pointsUsed: number; readonly strays: number };
}

/**
 * The reference that a shape in millimetres gives: a convex solid where one can stand for the stone, and else its true
 * surface with a hull around it. Refuses one that could not identify its stone.
 */
export function referenceOf(shape: Shape): Reference {
  if (shape.kind === "planes" && shape.surface) {
    return { ...hollowOf(shape.surface), dentRmsMm: shape.dents?.dentRmsMm ?? 0 };
  }
  const skin = skinOf(shape);
  const isLarge = skin && !("triangles" in skin && skin.triangles.length < 3 * FEWEST_TRIANGLES_TO_TEST);
  if (isLarge && isPlainlyHollow(skin)) return hollowOf(skin);
  try {
    return convexReferenceOf(shape);
  } catch (error) {
    if (skin && error instanceof NotConvexError) return hollowOf(skin);
    throw error;
  }
}

/** The mesh or the cloud, where the shape could show a hollow. */
function skinOf(shape: Shape): Mesh | PointSet | undefined {
  if (shape.kind !== "points") return shape.kind === "mesh" ? shape.mesh : undefined;
  const { points, solid } = shape;
  return !solid && points.dimension === 3 && pointCount(points) >= FEWEST_POINTS_TO_ENROL ? points : undefined;
}

function convexReferenceOf(shape: Shape): Reference {
  if (shape.kind === "planes") return { polytope: polytopeOfShape(shape), ...(shape.dents ?? NO_DENTS) };
  if (shape.kind === "mesh") return referenceOfMesh(shape);
  if (shape.solid) {
    const { dentMm, dentRmsMm, ...reference } = fitted(enrolMesh(shape.solid.mesh));
    const squares = square(dentRmsMm) + square(shape.solid.dentRmsMm);
    return { ...reference, dentMm: Math.max(dentMm, shape.solid.dentMm), dentRmsMm: Math.sqrt(squares) };
  }
  const isCloud = shape.points.dimension === 3 && !isListOfCorners(shape);
  return isCloud ? fitted(enrol(shape.points)) : { polytope: polytopeOfShape(shape), ...NO_DENTS };
}

/**
 * A model's hull is the stone. That of a re-meshed cut stone would ride on the noise and cut the edges.
 * A rounded stone has no facets to find, and keeps its hull where that is as close.
 */
function referenceOfMesh(shape: Shape & { kind: "mesh" }): Reference {
  const { mesh } = shape;
  const byHull = () => {
    const polytope = polytopeOfShape(shape);
    return { polytope, ...dentsOf(mesh, polytope) };
  };
  if (mesh.triangles.length > 3 * MOST_TRIANGLES_FOR_HULL) return fitted(enrolMesh(mesh));
  if (!isRemeshed(mesh)) return byHull();
  const enrolment = enrolMesh(mesh);
  if (isFaceted(enrolment)) return fitted(enrolment);
  try {
    const hull = byHull();
    return hull.dentRmsMm < 2 * enrolment.noiseMm + enrolment.dentRmsMm ? hull : fitted(enrolment);
  } catch (error) {
    if (error instanceof InputError) return fitted(enrolment);
    throw error;
  }
}

function fitted({ noiseMm, pointsUsed, strays, ...reference }: Enrolment): Reference {
  return { ...reference, fit: { noiseMm, pointsUsed, strays } };
}

function isListOfCorners(shape: Shape & { kind: "points" }): boolean {
  const count = pointCount(shape.points);
  if (count >= FEWEST_POINTS_TO_ENROL) return false;
  const distinct = new Set(Array.from({ length: count }, (_, point) => pointAt(shape.points, point).join())).size;
  const { vertices, facets } = polytopeOfShape(shape);
  const corners = vertices.length / 3;
  // A sparse cloud is all corners too. But its hull is 2V - 4 triangles, while a stone's corners share planes.
  const isFaceted = corners <= MOST_CORNERS_OF_TRIANGLES || facets.length <= 1.5 * corners;
  return isFaceted && corners >= LEAST_SHARE_OF_CORNERS * distinct;
}
