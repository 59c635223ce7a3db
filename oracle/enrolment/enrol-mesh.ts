/** A reference from a mesh that knows nothing of the stone's facets, as surface reconstruction gives. */
import type { Dents } from "../formats/shape.js";
import { orderedMesh } from "../geometry/closed-mesh.js";
import { facetToward } from "../geometry/gauge.js";
import { directionsOf, sampleSurface, spreadOver, triangleAreas } from "../geometry/mesh.js";
import { pointAt, pointCount, relativeTo } from "../geometry/points.js";
import type { Mesh, Polytope } from "../geometry/types.js";
import { dot, norm, rowAt, subtract, type Vector } from "../geometry/vector.js";
import { sampleOf } from "../verdict/measure/sample.js";
import { square, sum } from "../verdict/measure/statistics.js";
import { SQUARED_NOISES_PER_FACET } from "./allowance.js";
import { checkClosed, checkNotHollow } from "./dents.js";
import { checkFits, type Enrolment, MOST_POINTS_TO_ENROL, solidOf } from "./enrol.js";
import { type FittedSolid, fitPlanes } from "./fit-planes.js";
import { BAND } from "./model.js";
import { Moments } from "./moments.js";
import { shaveEdges } from "./shave.js";

/** A scanner's model of a stone has fewer triangles than this, or else its triangles lie in no more planes than this. */
const MODEL = { triangles: 2000, planes: 1000 };
/** In an even mesh, most of the area is in triangles no larger than this many times the mean. */
const EVEN = { times: 4, share: 0.7 };
const CUT = { facets: 60, share: 0.8 };
const SAMPLES = 40_000;
/** In parts of a patch's radius. */
const DEEPEST_MISSED_FACET = 0.55;
/** The share of its depth that counts, as a verdict's fit of a facet gives little weight to a strip along its edge. */
const MISSED_FACET_WEIGHT = 0.35;

/** Whether a mesh has too many planes for them to be a stone's facets. */
export function isRemeshed(mesh: Mesh): boolean {
  return mesh.triangles.length >= 3 * MODEL.triangles && directionsOf(mesh, MODEL.planes) > MODEL.planes;
}

/** Whether a fit found a cut stone, which has most of its surface in a few dozen facets. A rounded one has not. */
export function isFaceted({ polytope }: Enrolment): boolean {
  const areas = polytope.facets.map(({ area }) => area).sort((a, b) => b - a);
  return sum(areas.slice(0, CUT.facets)) >= CUT.share * sum(areas);
}

export function enrolMesh(given: Mesh): Enrolment {
  const mesh = orderedMesh(given);
  const measured = isEven(triangleAreas(mesh))
    ? { dimension: 3, coordinates: mesh.vertices }
    : sampleSurface(mesh, SAMPLES);
  const points = sampleOf(measured, MOST_POINTS_TO_ENROL);
  const middle = Moments.of(points.coordinates, new Uint32Array(pointCount(points)).keys()).mean();
  const fit = fitPlanes(relativeTo(points, middle));
  shaveEdges(fit);
  const { planes, distances, noiseMm } = fit.model;
  const polytope = solidOf(planes, middle);
  checkClosed(mesh, polytope);
  const strays = distances.filter((distance) => distance > BAND * noiseMm).length;
  const enrolment = { polytope, ...allowanceOf(mesh, polytope, fit), noiseMm, pointsUsed: distances.length, strays };
  checkFits(enrolment);
  return enrolment;
}

/**
 * An even mesh was measured at its vertices, and its triangles are chords that cut every edge. One that was thinned
 * out, or built from tangent planes, has large triangles where the stone is flat and hardly a vertex there.
 */
function isEven(areas: Float64Array): boolean {
  const total = areas.reduce((sum, area) => sum + area, 0);
  const largest = (EVEN.times * total) / areas.length;
  return areas.reduce((sum, area) => sum + (area <= largest ? area : 0), 0) >= EVEN.share * total;
}

/**
 * A convex stone lies outside the mesh's chords, so no deeper under the fit than they do. A vertex that lies a little
 * under the fit is on a facet too narrow to be found: that is no hollow, and moves the facets around it but little.
 */
function allowanceOf(mesh: Mesh, polytope: Polytope, { model, patchRadiusMm }: FittedSolid): Dents {
  const [bandMm, missedMm] = [BAND * model.noiseMm, DEEPEST_MISSED_FACET * patchRadiusMm];
  const depthOf = (position: Vector) => {
    const place = subtract(position, polytope.centroid);
    const row = rowAt(polytope.rows, facetToward(polytope, place), 3);
    return (1 - dot(row, place)) / norm(row);
  };
  // Where the vertices are sparse, each speaks for more of the surface. So each place takes a corner of its triangle.
  const places = spreadOver(mesh, SAMPLES / 4);
  const corners = Array.from(places.triangles, (triangle, at) => mesh.triangles[3 * triangle + (at % 3)]);
  const depths = corners.map((corner) => depthOf(rowAt(mesh.vertices, corner, 3))).filter((depth) => depth > bandMm);
  const inFit = (SQUARED_NOISES_PER_FACET * polytope.facets.length * square(model.noiseMm)) / model.distances.length;
  const rmsWith = (weight: number) =>
    Math.sqrt(inFit + sum(depths.map((depth) => square(depth > missedMm ? depth : weight * depth))) / corners.length);
  const deepestMm = -model.distances.reduce((least, distance) => Math.min(least, distance), -bandMm);
  checkNotHollow({ dentMm: deepestMm > missedMm ? deepestMm : 0, dentRmsMm: rmsWith(0) }, polytope);
  const dentMm = corners.reduce((most, _, at) => Math.max(most, depthOf(pointAt(places, at))), deepestMm);
  return { dentMm, dentRmsMm: rmsWith(MISSED_FACET_WEIGHT) };
}
