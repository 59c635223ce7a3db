/** From a pose to the placement that a cut commits to, and from a false placement to the point that refutes it. */
import {
  inNanometres,
  LEAST_SCALE,
  leastHullScale,
  type PlacedChild,
  type Placement,
  type PointNm,
  poseOfPlacement,
  roundedPlacement,
  WEIGHT_UNIT,
  type Witness,
} from "../evidence/placement.js";
import { firstCrossings, refutesFit, refutesPair, solidScaleOf } from "../evidence/placement-rule.js";
import { RADIUS_UNIT } from "../evidence/policy.js";
import type { CanonicalReference } from "../evidence/reference.js";
import type { Mesh, Pose } from "../geometry/types.js";
import { addScaled, cross, dot, subtract, type Vector } from "../geometry/vector.js";
import { Body, cornersOfTriangle, intoChild, type Placed } from "./body.js";
import { contactBetween, contactWithHull } from "./check/contacts.js";
import { mayMeet, pairsOf } from "./check/fit.js";
import { intrusionsOf } from "./check/intrusions.js";

/** Outside every stone: a reference reaches a metre from its centre at most. */
const FAR_AWAY_MM = [2000, 2000, 2000];
const NUDGES = 8;

/** Of one child, or of two that overlap. `children` are their places in the list. */
export type Refutation = { readonly children: readonly number[]; readonly placed: readonly PlacedChild[] } & (
  | { readonly parent: CanonicalReference; readonly witness: Witness }
  | { readonly pointNm: PointNm }
);

/** `pose` takes the child's reference into the parent's. */
export function placementOf(parent: CanonicalReference, child: CanonicalReference, pose: Pose): Placement {
  const { quaternion, centreNm } = roundedPlacement(pose);
  let placement: Placement = { quaternion, centreNm, exit: 0, pit: parent.surface ? pitOf(child) : [0, 0, 0] };
  // A ray that grazes an edge enters as it leaves, and would count as a refutation. A nanometre aside it does not.
  for (let nudge = 0; parent.surface && nudge < NUDGES; nudge++) {
    const moved: PointNm = [centreNm[0], centreNm[1] + nudge, centreNm[2] + nudge * nudge];
    const { exit = 0, entrance } = firstCrossings(parent.surface, moved);
    placement = { ...placement, centreNm: moved, exit };
    if (!refutesFit(parent, { reference: child, placement }, { fault: "stranded", entrance })) break;
  }
  return placement;
}

/**
 * Every refutation that the contract would take: at most one for each child, and one for each pair. Floats find a
 * point, and the rule in whole numbers has the last word. A child that is not given is passed over.
 */
export function findRefutations(
  parent: CanonicalReference | undefined,
  children: readonly (PlacedChild | undefined)[],
): Refutation[] {
  const found: Refutation[] = [];
  for (const [child, given] of children.entries()) {
    const witness = parent && given && witnessAgainst(parent, given);
    if (witness) found.push({ children: [child], placed: [given], parent, witness });
  }
  const bodies = children.map((given) => given && placedOf(given));
  for (const [child, other] of pairsOf(children.length)) {
    const [first, second, one, another] = [children[child], children[other], bodies[child], bodies[other]];
    if (!first || !second || !one || !another || !mayMeet(one, another, 1)) continue;
    const scales = [leastHullScale(first.reference), leastHullScale(second.reference)] as const;
    const pointNm = inNanometres(contactBetween(one, another, scales).point);
    if (refutesPair(first, second, pointNm)) found.push({ children: [child, other], placed: [first, second], pointNm });
  }
  return found;
}

function placedOf({ reference, placement }: PlacedChild): Placed | undefined {
  const pose = poseOfPlacement(placement);
  return pose && { body: new Body({ polytope: reference.polytope }), pose };
}

function witnessAgainst(parent: CanonicalReference, child: PlacedChild): Witness | undefined {
  for (const witness of candidates(parent, child)) if (refutesFit(parent, child, witness)) return witness;
  return undefined;
}

function* candidates({ polytope, surface }: CanonicalReference, child: PlacedChild): Generator<Witness> {
  const { reference, placement } = child;
  const pose = poseOfPlacement(placement);
  yield { fault: "protrudes", pointNm: pose ? placement.centreNm : inNanometres(FAR_AWAY_MM) };
  if (!pose) return;
  const { scale, corner } = contactWithHull(polytope, reference.polytope.vertices, pose);
  const between = (Math.max(0, scale) + leastHullScale(reference)) / 2;
  yield { fault: "protrudes", pointNm: inNanometres(addScaled(pose.translation, between, corner)) };
  if (!surface) return;
  yield { fault: "stranded", entrance: firstCrossings(surface, placement.centreNm).entrance };
  const around = { ...surface, vertices: intoChild(pose, surface.vertices) };
  const [nearest] = intrusionsOf(reference.polytope, around, (LEAST_SCALE * solidScaleOf(child)) / RADIUS_UNIT);
  if (!nearest) return;
  yield { fault: "pierced", triangle: nearest.triangle, weights: weightsOf(around, nearest.triangle, nearest.point) };
}

function pitOf({ polytope, surface }: CanonicalReference): Placement["pit"] {
  if (!surface) return [0, 0, 0];
  const [{ triangle, point }] = intrusionsOf(polytope, surface, Infinity);
  return [triangle, ...weightsOf(surface, triangle, point)];
}

function weightsOf(mesh: Mesh, triangle: number, point: Vector): [number, number] {
  const [a, b, c] = cornersOfTriangle(mesh, triangle);
  const [first, second, way] = [subtract(b, a), subtract(c, a), subtract(point, a)];
  const normal = cross(first, second);
  const weight = (part: Vector, most: number) =>
    Math.max(0, Math.min(most, Math.round((WEIGHT_UNIT * dot(part, normal)) / dot(normal, normal)) || 0));
  const u = weight(cross(way, second), WEIGHT_UNIT - 1);
  return [u, weight(cross(first, way), WEIGHT_UNIT - 1 - u)];
}
