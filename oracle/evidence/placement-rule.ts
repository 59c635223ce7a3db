/** When one point refutes a placement, in whole numbers: the twin of contracts/libraries/Placements.sol. */
import { LEAST_SCALE, leastHullScale, type PlacedChild, type PointNm, WEIGHT_UNIT, type Witness } from "./placement.js";
import { RADIUS_UNIT } from "./policy.js";
import type { CanonicalReference } from "./reference.js";
import type { CanonicalSurface } from "./surface.js";
import { NM_PER_MM } from "./units.js";

type Point = readonly bigint[];

/** The ray meets a triangle at `along / facing`. `facing` is positive where it leaves, and negative where it enters. */
interface Crossing {
  readonly triangle: number;
  readonly along: bigint;
  readonly facing: bigint;
}

const WHOLE = BigInt(RADIUS_UNIT);
const LEAST = BigInt(Math.round(LEAST_SCALE * RADIUS_UNIT));
const AXES = [0, 1, 2];

export function refutesFit(parent: CanonicalReference, child: PlacedChild, witness: Witness): boolean {
  if (witness.fault === "protrudes") {
    const point = witness.pointNm.map(BigInt);
    return holds(child, point) && distance(parent, point) > WHOLE;
  }
  const { surface } = parent;
  if (!surface) return false;
  if (witness.fault === "pierced") {
    const point = pointOn(surface, witness.triangle, witness.weights);
    return placedDistance(child, point) < (LEAST * BigInt(solidScaleOf(child))) / WHOLE;
  }
  const exit = crossing(surface, child.placement.exit, child.placement.centreNm);
  if (!exit || exit.facing < 0n) return true;
  if (witness.entrance === undefined) return false;
  const entrance = crossing(surface, witness.entrance, child.placement.centreNm);
  return entrance !== undefined && entrance.facing < 0n && !isBefore(exit, entrance);
}

export function refutesPair(first: PlacedChild, second: PlacedChild, pointNm: PointNm): boolean {
  return [first, second].every((child) => holds(child, pointNm.map(BigInt)));
}

/** The multiple of a child's hull that counts as solid stone, in parts of `RADIUS_UNIT`. */
export function solidScaleOf({ reference, placement: { pit } }: PlacedChild): number {
  const { surface } = reference;
  if (!surface || 3 * pit[0] >= surface.triangles.length) return RADIUS_UNIT;
  return Number(distance(reference, pointOn(surface, pit[0], pit.slice(1))));
}

/** The first triangles by which the ray from a point along +x leaves a surface and enters it. */
export function firstCrossings(surface: CanonicalSurface, fromNm: PointNm): { exit?: number; entrance?: number } {
  const { nanometres, triangles } = surface;
  const straddles = (triangle: number, axis: number) => {
    const side = (corner: number) => Math.sign(nanometres[3 * triangles[3 * triangle + corner] + axis] - fromNm[axis]);
    return Math.abs(side(0) + side(1) + side(2)) < 3;
  };
  const first: { exit?: Crossing; entrance?: Crossing } = {};
  for (let triangle = 0; 3 * triangle < triangles.length; triangle++) {
    const met = straddles(triangle, 1) && straddles(triangle, 2) ? crossing(surface, triangle, fromNm) : undefined;
    if (!met) continue;
    const way = met.facing > 0n ? "exit" : "entrance";
    if (!first[way] || isBefore(met, first[way])) first[way] = met;
  }
  return { exit: first.exit?.triangle, entrance: first.entrance?.triangle };
}

function holds(child: PlacedChild, point: Point): boolean {
  return placedDistance(child, point) < Math.round(leastHullScale(child.reference) * RADIUS_UNIT);
}

function isBefore(one: Crossing, other: Crossing): boolean {
  return (one.along * other.facing - other.along * one.facing) * one.facing * other.facing < 0n;
}

function crossing(surface: CanonicalSurface, triangle: number, fromNm: PointNm): Crossing | undefined {
  if (3 * triangle >= surface.triangles.length) return undefined;
  const corners = cornersOf(surface, triangle).map((corner) => relative(corner, fromNm));
  const weights = AXES.map((i) => cross(corners[(i + 1) % 3], corners[(i + 2) % 3])[0]);
  const facing = weights[0] + weights[1] + weights[2];
  const along = AXES.reduce((sum, i) => sum + weights[i] * corners[i][0], 0n);
  const misses = facing === 0n || along * facing < 0n || weights.some((weight) => weight * facing < 0n);
  return misses ? undefined : { triangle, along, facing };
}

function pointOn(surface: CanonicalSurface, triangle: number, weights: readonly number[]): Point {
  const [a, b, c] = cornersOf(surface, triangle);
  const isFolded = weights[0] + weights[1] > WEIGHT_UNIT;
  const [u, v] = weights.map((weight) => BigInt(isFolded ? WEIGHT_UNIT - weight : weight));
  return a.map((start, axis) => start + (u * (b[axis] - start) + v * (c[axis] - start)) / BigInt(WEIGHT_UNIT));
}

function cornersOf({ nanometres, triangles }: CanonicalSurface, triangle: number): Point[] {
  return AXES.map((corner) => AXES.map((axis) => BigInt(nanometres[3 * triangles[3 * triangle + corner] + axis])));
}

/** For q = (w, v): |q|² R p = (w² - v·v) p + 2 (v·p) v + 2 w (v × p). */
function placedDistance({ reference, placement }: PlacedChild, point: Point): bigint {
  const [w, ...v] = placement.quaternion.map(BigInt);
  const scale = w * w + dot(v, v);
  const p = relative(point, placement.centreNm);
  const turned = cross(v, p).map((across, i) => (2n * w * w - scale) * p[i] + 2n * dot(v, p) * v[i] + 2n * w * across);
  return scale === 0n ? 0n : distance(reference, turned, scale);
}

function distance({ rows }: CanonicalReference, point: Point, scale = 1n): bigint {
  let greatest = 0n;
  for (let at = 0; at < rows.length; at += 3) {
    const product = BigInt(rows[at]) * point[0] + BigInt(rows[at + 1]) * point[1] + BigInt(rows[at + 2]) * point[2];
    if (product > greatest) greatest = product;
  }
  return greatest / (scale * BigInt(NM_PER_MM));
}

function relative(point: Point, originNm: PointNm): Point {
  return point.map((nm, axis) => nm - BigInt(originNm[axis]));
}

function cross(a: Point, b: Point): Point {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

function dot(a: Point, b: Point): bigint {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
