import { BAND } from "../../enrolment/model.js";
import { Moments, normalOf } from "../../enrolment/moments.js";
import { pointCount, relativeTo } from "../../geometry/points.js";
import type { PointSet, Polytope } from "../../geometry/types.js";
import { addScaled, cross, dot, norm, rowAt, scale, tangentsOf, unit, type Vector } from "../../geometry/vector.js";
import { sampleOf } from "../../verdict/measure/sample.js";
import { median, square } from "../../verdict/measure/statistics.js";
import { angleBetween, DEGREE } from "../directions.js";
import type { FittedSolid } from "./solid.js";

const POINTS_TO_MEASURE = 30_000;
/** A warp bends a facet, and the hull of outlines bulges over it. It is then fitted as planes less than this apart. */
export const SAME_FACE = 2 * DEGREE;
/** Outlines stop short of the face that the stone stands on, by a height that varies by about this. */
const RIM_MM = 0.012;
/** A scanner's spot rounds an edge over about this distance. */
const EDGE_MM = 0.025;
const FEWEST_POINTS = 6;
/** A face with less than this share of the points that its area should hold was not seen. */
const SEEN_SHARE = 0.1;
/** Beyond these, faces are slivers that tell nothing. */
const MOST_FACES = 128;

/** A flat part of a scanned stone, about the stone's centroid. */
export interface Face {
  readonly normal: Vector;
  readonly middle: Vector;
  readonly areaMm2: number;
  /** The face's principal axes, each as long as the points' standard deviation along it. None if it was not seen. */
  readonly spans: readonly Vector[];
  /** The standard deviation that the points' scatter leaves in the face's height, and in its rise along a span. */
  readonly errorMm: number;
  /** The same for its normal, in radians. */
  readonly tiltError: number;
}

/** Largest first. */
export function facesOf({ solid, noiseMm }: FittedSolid, points: PointSet): Face[] {
  const sample = relativeTo(sampleOf(points, POINTS_TO_MEASURE), solid.centroid);
  const groups = groupsOf(solid);
  const moments = momentsOf(solid, groups, sample, BAND * noiseMm);
  const areaPerPoint = solid.facets.reduce((total, { area }) => total + area, 0) / pointCount(sample);
  const groupsWithPoints = groups.map((group, at) => {
    const isSeen = moments[at].count >= Math.max(FEWEST_POINTS, (SEEN_SHARE * group.areaMm2) / areaPerPoint);
    return { ...group, own: isSeen ? moments[at] : undefined };
  });
  const scatterMm2 = median(groupsWithPoints.flatMap(({ own, normal }) => (own ? [scatterOf(own, normal)] : [])));
  return groupsWithPoints
    .slice(0, MOST_FACES)
    .map(({ own, ...group }) => (own ? seenFace(group, own, scatterMm2) : unseenFace(group, noiseMm, areaPerPoint)));
}

interface Group {
  readonly normal: Vector;
  readonly middle: Vector;
  readonly facets: number[];
  areaMm2: number;
}

function groupsOf({ rows, facets }: Polytope): Group[] {
  const groups: Group[] = [];
  for (const facet of [...facets.keys()].sort((a, b) => facets[b].area - facets[a].area)) {
    const normal = unit(rowAt(rows, facet, 3));
    const { area, middle } = facets[facet];
    const larger = groups.find((group) => angleBetween(group.normal, normal) < SAME_FACE);
    const group = larger ?? { normal, middle, facets: [], areaMm2: 0 };
    if (!larger) groups.push(group);
    group.facets.push(facet);
    group.areaMm2 += area;
  }
  return groups.sort((a, b) => b.areaMm2 - a.areaMm2);
}

/** Each point goes to the plane that it lies furthest out of, unless it is a stray or is near an edge. */
function momentsOf({ rows }: Polytope, groups: readonly Group[], { coordinates }: PointSet, bandMm: number): Moments[] {
  const moments = groups.map(() => new Moments());
  const owners = groups.flatMap(({ facets }, group) => facets.map(() => group));
  const inOrder = groups.flatMap(({ facets }) => facets.map((facet) => rowAt(rows, facet, 3)));
  const planes = Float64Array.from(inOrder.flatMap((row) => [...unit(row), 1 / norm(row)]));
  for (let at = 0; at < coordinates.length; at += 3) {
    const x = coordinates[at];
    const y = coordinates[at + 1];
    const z = coordinates[at + 2];
    let [first, second, firstMm, secondMm] = [0, 0, -Infinity, -Infinity];
    for (let plane = 0; plane < planes.length; plane += 4) {
      const mm = planes[plane] * x + planes[plane + 1] * y + planes[plane + 2] * z - planes[plane + 3];
      if (mm <= secondMm) continue;
      second = mm > firstMm ? first : plane;
      secondMm = Math.min(mm, firstMm);
      if (mm > firstMm) first = plane;
      firstMm = Math.max(mm, firstMm);
    }
    const bend = 2 - 2 * dot(groups[owners[first / 4]].normal, groups[owners[second / 4]].normal);
    const isClear = square(firstMm - secondMm) >= square(EDGE_MM) * bend;
    if (isClear && Math.abs(firstMm) <= bandMm) moments[owners[first / 4]].add(coordinates, at / 3);
  }
  return moments;
}

function scatterOf(own: Moments, guess: Vector): number {
  return Math.max(0, own.squaresAbout(own.plane(guess, 1e-6))) / (own.count - 3);
}

function seenFace({ normal: guess, areaMm2 }: Group, own: Moments, usualScatterMm2: number): Face {
  const normal = normalOf(own.plane(guess, Math.sqrt(usualScatterMm2) + 1e-6));
  const [u, v] = tangentsOf(normal);
  const turn = Math.atan2(2 * own.covariance(u, v), own.covariance(u, u) - own.covariance(v, v)) / 2;
  const along = addScaled(scale(u, Math.cos(turn)), Math.sin(turn), v);
  const spans = [along, cross(normal, along)].map((axis) =>
    scale(axis, Math.sqrt(Math.max(1e-12, own.covariance(axis, axis)))),
  );
  // Scatter well beyond the other faces' is a bend or a facet that was missed, and does not average away.
  const bendMm2 = Math.max(0, scatterOf(own, normal) - usualScatterMm2 * (1.5 + 4 / Math.sqrt(own.count)));
  const errorMm = Math.sqrt(usualScatterMm2 / own.count + bendMm2);
  return { normal, middle: own.mean(), areaMm2, spans, errorMm, tiltError: errorMm / norm(spans[1]) };
}

/** A lid rests on the highest points of the hole's rim, which fall short of it by a strip of about one point's area. */
function unseenFace({ normal, middle, areaMm2 }: Group, noiseMm: number, areaPerPoint: number): Face {
  const sideMm = Math.sqrt(areaMm2);
  const errorMm = RIM_MM + noiseMm + (2 * areaPerPoint) / sideMm;
  return { normal, middle, areaMm2, spans: [], errorMm, tiltError: errorMm / sideMm };
}
