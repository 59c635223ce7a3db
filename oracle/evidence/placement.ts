import * as z from "zod";
import { transposed } from "../geometry/matrix.js";
import { rotationOfQuaternion } from "../geometry/pose.js";
import type { Pose } from "../geometry/types.js";
import type { Vector } from "../geometry/vector.js";
import { type PointProof, proveTriangle } from "./commitment.js";
import { integerPose } from "./exact.js";
import type { CanonicalReference } from "./reference.js";
import { NM_PER_MM } from "./units.js";

/** A child may cross a surface by 0.5% of its size, for the errors of two scanners. The contract holds this too. */
export const LEAST_SCALE = 0.995;
/** A hollow stone's hull has few facets, and so stands off it. Its own 0.5% is in this too. */
const LEAST_HOLLOW_HULL_SCALE = 0.98;
/** Two weights in parts of this name a point of a triangle: they go with its second and third corners. */
export const WEIGHT_UNIT = 2 ** 32;
/** In the contract's order. */
const FAULTS = ["protrudes", "pierced", "stranded"] as const;

const MAX_INT32 = 2 ** 31 - 1;
const pointSchema = z.tuple([z.int32(), z.int32(), z.int32()]);

/** Where a cut says that a child lay in its parent. contracts/libraries/Placements.sol explains the fields. */
export const placementSchema = z.strictObject({
  quaternion: z.tuple([z.int32(), z.int32(), z.int32(), z.int32()]),
  centreNm: pointSchema,
  exit: z.uint32(),
  pit: z.tuple([z.uint32(), z.uint32(), z.uint32()]),
});

export type Placement = z.infer<typeof placementSchema>;
export type PointNm = z.infer<typeof pointSchema>;

/** What shows that a child does not lie in its parent. Triangles are the parent's. */
export type Witness =
  | { readonly fault: "protrudes"; readonly pointNm: PointNm }
  | { readonly fault: "pierced"; readonly triangle: number; readonly weights: [number, number] }
  | { readonly fault: "stranded"; readonly entrance?: number };

export interface PlacedChild {
  readonly reference: CanonicalReference;
  readonly placement: Placement;
}

/** The multiple of a child's hull that must lie in its parent's hull, and clear of the other children's. */
export function leastHullScale({ surface }: CanonicalReference): number {
  return surface ? LEAST_HOLLOW_HULL_SCALE : LEAST_SCALE;
}

/** From the pose that takes the child's reference into the parent's. */
export function roundedPlacement({ rotation, translation }: Pose): Pick<Placement, "quaternion" | "centreNm"> {
  const { quaternion } = integerPose({ rotation: transposed(rotation, 3), translation });
  return { quaternion, centreNm: inNanometres(translation) };
}

/** The pose that takes the child's reference into the parent's, unless the quaternion is zero. */
export function poseOfPlacement({ quaternion, centreNm }: Placement): Pose | undefined {
  if (quaternion.every((part) => part === 0)) return undefined;
  const translation = Float64Array.from(centreNm, (nm) => nm / NM_PER_MM);
  return { rotation: transposed(rotationOfQuaternion(quaternion), 3), translation };
}

export function inNanometres(pointMm: Vector): PointNm {
  const whole = (mm: number) => Math.max(-MAX_INT32, Math.min(Math.round(mm * NM_PER_MM), MAX_INT32)) + 0;
  return [whole(pointMm[0]), whole(pointMm[1]), whole(pointMm[2])];
}

/** A witness as the contract takes it, with the proof of each triangle that it rests on. */
export function encodeWitness(parent: CanonicalReference, { reference, placement }: PlacedChild, witness: Witness) {
  const fields = {
    fault: FAULTS.indexOf(witness.fault),
    pointNm: [0, 0, 0] as PointNm,
    weights: [0, 0] as [number, number],
  };
  if (witness.fault === "protrudes") return { ...fields, pointNm: witness.pointNm, triangles: [] };
  if (witness.fault === "stranded") return { ...fields, triangles: proofs(parent, placement.exit, witness.entrance) };
  const triangles = [...proofs(parent, witness.triangle), ...proofs(reference, placement.pit[0])];
  return { ...fields, weights: witness.weights, triangles };
}

function proofs({ surface }: CanonicalReference, ...triangles: (number | undefined)[]): PointProof[] {
  return triangles.flatMap((index) =>
    surface && index !== undefined && 3 * index < surface.triangles.length ? [proveTriangle(surface, index)] : [],
  );
}
