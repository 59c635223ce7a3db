/** Simulated measuring instruments, with the faults that real ones have beside noise. */
import { applied } from "../geometry/matrix.js";
import { halfspacesOf } from "../geometry/polytope.js";
import { identityPose } from "../geometry/pose.js";
import type { Random } from "../geometry/random.js";
import type { PointSet, Polytope } from "../geometry/types.js";
import { addScaled, cross, dot, dotRow, rowAt, scale, tangentsOf, type Vector } from "../geometry/vector.js";
import { locate } from "../matcher/locate.js";
import { centred } from "./alter.js";
import { type ScanOptions, simulateScan } from "./scan.js";
import { randomDirection } from "./shapes.js";

/** Each fault is off unless given. The spindle is the normal of the stone's largest facet. */
export interface Instrument extends Pick<ScanOptions, "noiseMm" | "facetDegrees" | "facetShiftMm" | "scaleError"> {
  /** A scale error along the spindle alone, and the angle in radians by which the spindle leans. */
  readonly stretch?: number;
  readonly lean?: number;
  /** A coating, or below zero an edge threshold that reads the surface too far in. */
  readonly offsetMm?: number;
  /** The RMS by which a lens moves the surface. It has terms of the third order, which the verdict does not fit. */
  readonly warpMm?: number;
  /** The RMS of waves about two millimetres long. */
  readonly rippleMm?: number;
  /** How far from an edge the surface is rounded off. */
  readonly roundingMm?: number;
  /** The RMS by which each of six overlapping passes is out of place. */
  readonly passesMm?: number;
  /** How far the part beyond a plane near the middle is out of place, as when two passes are joined badly. */
  readonly joinMm?: number;
  /** The step to which coordinates are rounded. */
  readonly gridMm?: number;
  /** Whether the stone stands on its largest facet, which is then not seen. */
  readonly stands?: boolean;
}

/** A working scanner: every fault at once, each at a size that is met every day. */
export const EVERYDAY_INSTRUMENT: Instrument = {
  noiseMm: 0.0015,
  scaleError: 0.001,
  stretch: 0.0005,
  lean: 0.001,
  offsetMm: 0.002,
  warpMm: 0.0015,
  rippleMm: 0.0007,
  roundingMm: 0.015,
  passesMm: 0.0015,
  gridMm: 0.004,
  stands: true,
};

const PASSES = 6;
const WAVES = 12;
const WAVES_PER_MM = 3;
const THIRD_ORDER_SHARE = 0.2;

/** The measured points so far, about the stone's centroid, and the true normal at each. */
interface Cloud {
  readonly points: number[][];
  readonly normals: readonly Vector[];
}

/** A simulated cloud of about `count` points, about the stone's centroid. */
export function measureWith(stone: Polytope, random: Random, instrument: Instrument, count = 20_000): PointSet {
  const { facetDegrees, facetShiftMm, noiseMm = 0, offsetMm = 0, roundingMm = 0, gridMm = 0 } = instrument;
  const body = centred(stone);
  const planes = halfspacesOf(body);
  const table = body.facets.reduce((best, { area }, at) => (area > body.facets[best].area ? at : best), 0);
  const spindle = rowAt(planes.normals, table, 3);
  const exact = simulateScan(body, random, { count, facetDegrees, facetShiftMm });
  const { facets } = locate(body, exact, identityPose(3));
  const seen = [...facets.keys()].filter((index) => !(instrument.stands && facets[index] === table));
  const facetNormals = body.facets.map((_, facet) => Array.from(rowAt(planes.normals, facet, 3)));
  const cloud = {
    points: seen.map((index) => [0, 1, 2].map((axis) => exact.coordinates[3 * index + axis])),
    normals: seen.map((index) => facetNormals[facets[index]]),
  };
  const losses = roundingMm > 0 ? cloud.points.map((_, at) => lossAt(cloud, at, planes, roundingMm)) : [];
  lift(cloud, (at) => offsetMm + noiseMm * random.normal() - (losses[at] ?? 0));
  if (instrument.rippleMm) addRipple(cloud, random, instrument.rippleMm);
  if (instrument.warpMm) addWarp(cloud, random, instrument.warpMm);
  if (instrument.passesMm) addPasses(cloud, random, instrument.passesMm);
  if (instrument.joinMm) addJoin(cloud, random, instrument.joinMm);
  const coordinates = applied(frameOf(instrument, spindle, random), cloud.points.flat(), 3);
  const origin = [0, 1, 2].map(() => random.uniform(0, gridMm));
  const onGrid = (mm: number, at: number) => gridMm * Math.round((mm - origin[at % 3]) / gridMm) + origin[at % 3];
  return { dimension: 3, coordinates: gridMm > 0 ? coordinates.map(onGrid) : coordinates };
}

function lift({ points, normals }: Cloud, heightOf: (index: number) => number): void {
  for (let index = 0; index < points.length; index++) {
    const heightMm = heightOf(index);
    for (let axis = 0; axis < 3; axis++) points[index][axis] += heightMm * normals[index][axis];
  }
}

/** A parabola that leaves each of an edge's two facets `reachMm` from it. */
function lossAt({ points, normals }: Cloud, at: number, planes: ReturnType<typeof halfspacesOf>, reachMm: number) {
  let lossMm = 0;
  for (let facet = 0; facet < planes.offsets.length; facet++) {
    const underMm = planes.offsets[facet] - dotRow(planes.normals, facet, points[at]);
    if (underMm > reachMm) continue;
    const sine = Math.sqrt(Math.max(0, 1 - dotRow(planes.normals, facet, normals[at]) ** 2));
    const nearness = Math.min(1, 1 - underMm / (sine * reachMm));
    if (nearness > 0) lossMm = Math.max(lossMm, (sine * reachMm * nearness ** 2) / 4);
  }
  return lossMm;
}

function addJoin({ points }: Cloud, random: Random, apartMm: number): void {
  const [across, slip] = [randomDirection(random, 3), randomDirection(random, 3)];
  const seamMm = random.uniform(-0.5, 0.5);
  for (const [at, point] of points.entries())
    if (dot(across, point) > seamMm) points[at] = addScaled(point, apartMm, slip);
}

function addRipple(cloud: Cloud, random: Random, rmsMm: number): void {
  const waves = Array.from({ length: WAVES }, () => ({
    vector: [0, 1, 2].map(() => WAVES_PER_MM * random.normal()),
    phase: random.uniform(0, 2 * Math.PI),
  }));
  const heightAt = (at: number) =>
    waves.reduce((sum, { vector, phase }) => sum + Math.sin(dot(vector, cloud.points[at]) + phase), 0);
  lift(cloud, (at) => rmsMm * Math.sqrt(2 / WAVES) * heightAt(at));
}

function addWarp(cloud: Cloud, random: Random, rmsMm: number): void {
  const { points, normals } = cloud;
  const radiusMm = Math.sqrt(points.reduce((sum, point) => sum + dot(point, point), 0) / points.length);
  const bends = Array.from({ length: 8 }, () => [0, 1, 2, 3].map(() => randomDirection(random, 3)));
  const heights = points.map((point, at) =>
    bends.reduce((sum, [along, first, second, third]) => {
      const growth = 1 + (2 * THIRD_ORDER_SHARE * dot(third, point)) / radiusMm;
      return sum + dot(along, normals[at]) * dot(first, point) * dot(second, point) * growth;
    }, 0),
  );
  const factor = rmsMm / Math.sqrt(dot(heights, heights) / heights.length);
  lift(cloud, (at) => factor * heights[at]);
}

/** Each point comes from a pass that looks at it, and more often from one that looks squarely. */
function addPasses(cloud: Cloud, random: Random, rmsMm: number): void {
  const first = randomDirection(random, 3);
  const views = [first, ...tangentsOf(first)].flatMap((view) => [view, scale(view, -1)]);
  const shifts = Array.from({ length: PASSES }, () => [0, 1, 2].map(() => (rmsMm * random.normal()) / Math.sqrt(3)));
  lift(cloud, (at) => {
    let left = random.uniform();
    const pass = views.findIndex((view) => {
      left -= Math.max(0, dot(view, cloud.normals[at])) ** 2;
      return left <= 0;
    });
    return dot(shifts[Math.max(0, pass)], cloud.normals[at]);
  });
}

function frameOf({ scaleError = 0, stretch = 0, lean = 0 }: Instrument, spindle: Vector, random: Random): number[] {
  const across = cross(spindle, randomDirection(random, 3));
  const drift = addScaled(scale(spindle, stretch), lean / Math.sqrt(dot(across, across)), across);
  return [0, 1, 2].flatMap((row) =>
    [0, 1, 2].map((column) => (row === column ? 1 + scaleError : 0) + drift[row] * spindle[column]),
  );
}
