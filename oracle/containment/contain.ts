import { InputError } from "../errors.js";
import type { Pose } from "../geometry/types.js";
import { Body, type Solid } from "./body.js";
import { type Fit, fitOf, LEAST_ACCEPTED, strayingChild } from "./check/fit.js";
import { findObstacle, type Obstacle } from "./obstacles.js";
import type { Arrangement } from "./search/polish.js";
import { Search } from "./search/search.js";

/** In millions of probes: about two rounds for one child, and three for more. */
const BUDGET = { one: 12, eachOfMore: 25, most: 150 };
const MILLION = 1e6;
/** The search and the check weigh every pair. */
const MOST_CHILDREN = 100;

export interface ContainOptions {
  /** For each child, the pose that takes it into the parent's frame. These are then only checked. */
  readonly plan?: readonly Pose[];
  /** In millions of probes. No round of the search begins once it is spent. */
  readonly budget?: number;
  /** Finds the best poses even for children that cannot fit, to show them. */
  readonly alwaysPlace?: boolean;
}

export interface Containment {
  readonly outcome: "accepted" | "rejected" | "inconclusive";
  /** The proof of a rejection. */
  readonly obstacle?: Obstacle;
  /** The poses that fit, or else the best that were tried. */
  readonly poses: readonly Pose[];
  readonly fit?: Fit;
  /** A hollow child that lies further outside than `fit`, which knows only some of its corners, tells. */
  readonly straying?: number;
  readonly isPlanned: boolean;
  readonly parentVolume: number;
  readonly childVolumes: readonly number[];
  /** In millions of probes. */
  readonly work: number;
}

type Checked = Pick<Containment, "outcome" | "poses" | "fit" | "straying" | "work">;

/** Whether the children can lie inside the parent at once. The same solids give the same answer on any machine. */
export function contain(parentSolid: Solid, solids: readonly Solid[], options: ContainOptions = {}): Containment {
  const { plan, alwaysPlace } = options;
  checkCount(solids.length);
  const [parent, ...children] = [parentSolid, ...solids].map((solid) => new Body(solid));
  const obstacle = findObstacle(parent, children);
  const known = {
    isPlanned: plan !== undefined,
    parentVolume: parent.volume,
    childVolumes: children.map(({ volume }) => volume),
  };
  if (obstacle && !alwaysPlace) return { ...known, outcome: "rejected", obstacle, poses: [], work: 0 };
  const budget = obstacle ? 0 : (options.budget ?? defaultBudget(children.length));
  const found = plan ? checkPlan(parent, children, plan) : searchFor(parent, children, budget);
  return { ...known, ...found, ...(obstacle && { outcome: "rejected", obstacle }) };
}

/** A proof that no placement exists, if one is found. It makes no search. */
export function disprove(parent: Solid, children: readonly Solid[]): Obstacle | undefined {
  return findObstacle(
    new Body(parent),
    children.map((child) => new Body(child)),
  );
}

function checkCount(children: number): void {
  if (children < 1 || children > MOST_CHILDREN) {
    throw new InputError(`Give 1 to ${MOST_CHILDREN} children, not ${children}. Saw a larger lot in stages.`);
  }
}

function defaultBudget(children: number): number {
  return children === 1 ? BUDGET.one : Math.min(BUDGET.most, children * BUDGET.eachOfMore);
}

function checkPlan(parent: Body, bodies: readonly Body[], plan: readonly Pose[]): Checked {
  const children = bodies.map((body, child) => ({ body, pose: plan[child] }));
  return { ...checked(parent, { children, fit: fitOf(parent, children) }), work: 0 };
}

function searchFor(parent: Body, children: readonly Body[], budget: number): Checked {
  const search = new Search(parent, children);
  let best: Omit<Checked, "work"> | undefined;
  do {
    for (const arrangement of search.round()) {
      const found = checked(parent, arrangement);
      if (found.outcome === "accepted") return { ...found, work: search.work / MILLION };
      if (!best?.fit || arrangement.fit.scale > best.fit.scale) best = found;
    }
  } while (!best || search.work < budget * MILLION);
  return { ...best, work: search.work / MILLION };
}

function checked(parent: Body, { children, fit }: Arrangement): Omit<Checked, "work"> {
  const poses = children.map(({ pose }) => pose);
  if (!(fit.scale >= LEAST_ACCEPTED)) return { outcome: "inconclusive", poses, fit };
  const straying = strayingChild(parent, children);
  return { outcome: straying === undefined ? "accepted" : "inconclusive", poses, fit, straying };
}
