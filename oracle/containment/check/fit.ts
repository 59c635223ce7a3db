/** The check of given poses, against every triangle and facet. The search proposes, and only this accepts. */
import { LEAST_SCALE } from "../../evidence/placement.js";
import { norm, subtract } from "../../geometry/vector.js";
import { type Body, intoChild, type Placed } from "../body.js";
import { contactBetween, contactWithHull } from "./contacts.js";
import { growthWithin, liesWithin } from "./hollow-child.js";
import { intrusionsOf, PRECISION } from "./intrusions.js";

/** A little stricter than the contract, so that rounding a pose to whole numbers cannot make it refutable. */
export const LEAST_ACCEPTED = LEAST_SCALE + 1e-4;

/** What the children meet first as they all grow about their centroids. */
export interface Fit {
  /** The multiple of their size at which they do. Zero when a child's centre is outside the parent. */
  readonly scale: number;
  readonly child: number;
  /** The child that it meets, unless that is the parent's surface. */
  readonly other?: number;
}

export function fitOf(parent: Body, children: readonly Placed[]): Fit {
  const rooms = children.map((placed) => Math.max(0, roomOf(parent, placed)));
  let fit: Fit = { scale: Math.min(...rooms), child: rooms.indexOf(Math.min(...rooms)) };
  for (const [child, other] of pairsOf(children.length)) {
    if (!mayMeet(children[child], children[other], fit.scale)) continue;
    const { scale } = contactBetween(children[child], children[other]);
    if (scale < fit.scale) fit = { scale: Math.max(0, scale), child, other };
  }
  return fit;
}

/** A hollow child that leaves a hollow parent by more than its allowance. `fitOf` sees only some of its corners. */
export function strayingChild(parent: Body, children: readonly Placed[]): number | undefined {
  const strays = (child: Placed) =>
    parent.isHollow && child.body.isHollow && !liesWithin(parent, child, (1 - LEAST_SCALE) * child.body.size);
  const index = children.findIndex(strays);
  return index < 0 ? undefined : index;
}

export function pairsOf(count: number): [number, number][] {
  const pairs: [number, number][] = [];
  for (let first = 0; first < count; first++) {
    for (let second = first + 1; second < count; second++) pairs.push([first, second]);
  }
  return pairs;
}

export function mayMeet(first: Placed, second: Placed, scale: number): boolean {
  const apart = norm(subtract(first.pose.translation, second.pose.translation));
  return apart < scale * (first.body.radius + second.body.radius);
}

function roomOf(parent: Body, child: Placed): number {
  const { scale } = contactWithHull(parent.hull, child.body.mesh.vertices, child.pose);
  if (!parent.isHollow || scale <= 0) return scale;
  if (child.body.isHollow) return Math.min(scale, growthWithin(parent, child));
  if (!parent.tree.encloses(child.pose.translation)) return 0;
  const around = { ...parent.mesh, vertices: intoChild(child.pose, parent.mesh.vertices) };
  return (intrusionsOf(child.body.hull, around, scale)[0]?.distance ?? scale) - PRECISION;
}
