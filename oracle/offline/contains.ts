import type { Solid } from "../containment/body.js";
import { type Containment, type ContainOptions, contain } from "../containment/contain.js";
import { InputError } from "../errors.js";
import { caratsOf } from "../evidence/weight.js";
import type { Mesh, Polytope, Pose } from "../geometry/types.js";
import { dotRow, rowAt, type Vector } from "../geometry/vector.js";
import { explainContainment, tightnessOf, yieldOf } from "../wording/containment.js";
import { type PlannedPose, parsePlan, poseOfPlanned } from "./plan-file.js";

/** A stone in coordinates of its own, in millimetres. A hollow one has its closed surface too, wound outward. */
export interface StoneShape {
  readonly polytope: Polytope;
  readonly surface?: Mesh;
  /** What the sentences call it. It must be safe to show. */
  readonly name?: string;
}

export interface ContainsOptions extends Pick<ContainOptions, "budget" | "alwaysPlace"> {
  /** One pose for each child. These are then only checked. */
  readonly plan?: readonly PlannedPose[];
}

/** The answer, with the solids and poses about the centroids, as a picture needs them. */
export interface Nesting {
  readonly parent: Solid;
  readonly children: readonly Solid[];
  readonly names: readonly string[];
  readonly containment: Containment;
}

export type ContainsResult = ReturnType<typeof summaryOfNesting>;

/** Whether the children can lie inside the parent at once: what `contains --json` prints. */
export function contains(
  parent: StoneShape,
  children: readonly StoneShape[],
  options: ContainsOptions = {},
): ContainsResult {
  return summaryOfNesting(nest(parent, children, options));
}

export function nest(parentShape: StoneShape, shapes: readonly StoneShape[], options: ContainsOptions): Nesting {
  const [parent, ...children] = [parentShape, ...shapes].map(aboutCentroid);
  const origins = children.map(({ polytope }) => polytope.centroid);
  const plan = options.plan && posesOfPlan(options.plan, parent.polytope.centroid, origins);
  const names = shapes.map(({ name }, child) => name ?? `child ${child + 1}`);
  return { parent, children, names, containment: contain(parent, children, { ...options, plan }) };
}

/** A plan's poses between the stones' centroids, which lie at these places in the plan's coordinates. */
export function posesOfPlan(plan: readonly PlannedPose[], parentCentre: Vector, centres: readonly Vector[]): Pose[] {
  if (plan.length !== centres.length) {
    throw new InputError(`Give one pose for each child, in order: the plan has ${plan.length} for ${centres.length}.`);
  }
  return parsePlan({ children: plan }).children.map((planned, child) =>
    shifted(poseOfPlanned(planned), centres[child], parentCentre, 1),
  );
}

export function summaryOfNesting({ parent, children, names, containment }: Nesting) {
  const { outcome, obstacle, poses, fit, parentVolume, childVolumes, work } = containment;
  const parentCentre = [...parent.polytope.centroid];
  const placed = obstacle ? [] : poses;
  return {
    outcome,
    explanation: explainContainment(containment, names),
    children: placed.map((pose, child) => {
      const { rotation, translation } = shifted(pose, children[child].polytope.centroid, parentCentre, -1);
      const rows = [0, 1, 2].map((row) => [...rowAt(rotation, row, 3)]);
      return { rotation: rows, translation: [...translation], carats: caratsOf(childVolumes[child]) };
    }),
    parentCarats: caratsOf(parentVolume),
    parentCentre,
    yield: yieldOf(containment),
    scale: fit && !obstacle ? fit.scale : null,
    tightness: fit && outcome === "accepted" ? tightnessOf(fit.scale) : null,
    proof: obstacle ?? null,
    work: obstacle ? 0 : work,
  };
}

/** From the stones' own origins to their centroids with `way` 1, and back with -1. */
function shifted({ rotation, translation }: Pose, centre: Vector, parentCentre: Vector, way: 1 | -1): Pose {
  return {
    rotation,
    translation: translation.map((mm, row) => mm + way * (dotRow(rotation, row, centre) - parentCentre[row])),
  };
}

function aboutCentroid({ polytope, surface, name }: StoneShape): Solid {
  if (polytope.dimension !== 3) {
    throw new InputError(`Stones are placed in 3 dimensions, and ${name ?? "one of these"} has ${polytope.dimension}.`);
  }
  if (!surface) return { polytope };
  const vertices = surface.vertices.map((mm, at) => mm - polytope.centroid[at % 3]);
  return { polytope, surface: { vertices, triangles: surface.triangles } };
}
