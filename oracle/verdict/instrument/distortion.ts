// An instrument errs smoothly across a stone, and a cutter errs facet by facet. These are the smooth errors.
import { dot, type Vector } from "../../geometry/vector.js";

/** Where each kind of term lies among a distortion's numbers. Size and pose are not among them. */
export const TERMS = {
  /** A symmetric linear map that keeps the volume, as from a spindle that is stretched or leans. */
  stretch: { from: 0, to: 5 },
  /** The whole surface moved along its normal, as by a coating or an edge threshold. */
  offset: { from: 5, to: 6 },
  /** Six products of two coordinates, each moving a point along three axes, as by a lens. */
  warp: { from: 6, to: 24 },
} as const;
export type TermKind = keyof typeof TERMS;
export const TERM_COUNT = TERMS.warp.to;

/** The moves that undo an instrument's errors, on points in the reference's frame. */
export interface Distortion {
  /** Shares for the stretch, and millimetres for the others. */
  readonly terms: Float64Array;
  /** The stone's RMS radius, at which a warp's term moves a point by about its own value. */
  readonly radiusMm: number;
}

/** The weights that make the norm of the five stretch terms that of their matrix. */
const HALF = Math.SQRT1_2;
const SIXTH = Math.sqrt(1 / 6);

/** For a stone with these places spread evenly over its surface. */
export function noDistortion(places: Float64Array): Distortion {
  return { terms: new Float64Array(TERM_COUNT), radiusMm: Math.sqrt((3 * dot(places, places)) / places.length) };
}

/** The norm of one kind of term. For the stretch, no direction is stretched by more. */
export function sizeOf(terms: Vector, kind: TermKind): number {
  let squares = 0;
  for (let term = TERMS[kind].from; term < TERMS[kind].to; term++) squares += terms[term] * terms[term];
  return Math.sqrt(squares);
}

/** How far a unit of each term moves a point along a normal. */
export function responseAt(point: Vector, normal: Vector, radiusMm: number): number[] {
  const x = point[0];
  const y = point[1];
  const z = point[2];
  const a = normal[0];
  const b = normal[1];
  const c = normal[2];
  const k = 1 / (radiusMm * radiusMm);
  const xx = k * x * x - 1 / 3;
  const yy = k * y * y - 1 / 3;
  const zz = k * z * z - 1 / 3;
  const xy = k * x * y;
  const xz = k * x * z;
  const yz = k * y * z;
  // biome-ignore format: the stretch, the offset and the warp start lines of their own
  return [
    HALF * (a * x - b * y), SIXTH * (a * x + b * y - 2 * c * z),
    HALF * (a * y + b * x), HALF * (a * z + c * x), HALF * (b * z + c * y),
    1,
    a * xx, b * xx, c * xx, a * yy, b * yy, c * yy, a * zz, b * zz, c * zz,
    a * xy, b * xy, c * xy, a * xz, b * xz, c * xz, a * yz, b * yz, c * yz,
  ];
}

/** The stretch and the warp, laid out for the kernel. */
export function recordOf({ terms: t, radiusMm }: Distortion): number[] {
  const [xx, yy, zz] = [HALF * t[0] + SIXTH * t[1], SIXTH * t[1] - HALF * t[0], -2 * SIXTH * t[1]];
  const [xy, xz, yz] = [HALF * t[2], HALF * t[3], HALF * t[4]];
  return [xx, xy, xz, xy, yy, yz, xz, yz, zz, ...t.subarray(TERMS.warp.from), 1 / (radiusMm * radiusMm)];
}

export function offsetMm({ terms }: Distortion): number {
  return terms[TERMS.offset.from];
}
