import type { ReadClient } from "../chain/client.js";
import { readDescent } from "../chain/reads/lineage.js";
import type { Stone } from "../chain/reads/stones.js";
import { type Containment, contain } from "../containment/contain.js";
import { findRefutations, placementOf } from "../containment/refutation.js";
import { InputError } from "../errors.js";
import type { Placement } from "../evidence/placement.js";
import type { CanonicalReference } from "../evidence/reference.js";
import type { Vector } from "../geometry/vector.js";
import { posesOfPlan } from "../offline/contains.js";
import type { PlannedPose } from "../offline/plan-file.js";
import { fetchReference } from "../store/evidence.js";
import { EvidenceError } from "../store/store.js";
import { explainContainment, type Tightness, tightnessOf } from "../wording/containment.js";
import type { NewStone } from "./description.js";

const ORIGIN = [0, 0, 0];

export interface PlacingOptions {
  /** The cutter's own poses, which are then only checked. `parentCentre` is the centroid in their coordinates. */
  readonly plan?: { readonly children: readonly PlannedPose[]; readonly parentCentre: Vector };
  /** The search's work, in millions of probes. */
  readonly budget?: number;
  /** Goes on where no placement is found. Children that are proven not to fit are refused all the same. */
  readonly allowDeclared?: boolean;
  /** What the sentences call the children. They must be safe to show. */
  readonly names?: readonly string[];
}

export interface Placing {
  /** What the chain will show. A registry of protocol 1 can keep no placement. */
  readonly lineage: "proven" | "declared";
  /** One for each child, or none. */
  readonly placements: readonly Placement[];
  /** Null where no placement was found. */
  readonly scale: number | null;
  readonly tightness: Tightness | null;
  readonly explanation: readonly string[];
}

/** The children are proven not to fit their parent, or were not shown to. Nothing was sent. */
export class MisfitError extends InputError {
  override name = "MisfitError";

  constructor(
    readonly outcome: "rejected" | "inconclusive",
    readonly explanation: readonly string[],
  ) {
    super(explanation.join(" "));
  }
}

/** Where the children lay in a registered stone, as a cut commits to it. Throws a `MisfitError` rather than guess. */
export async function placeChildren(
  client: ReadClient,
  parent: Stone,
  children: readonly NewStone[],
  options: PlacingOptions = {},
): Promise<Placing> {
  const reference = await fetchReference(client.store, parent).catch((error) =>
    error instanceof EvidenceError ? error : Promise.reject(error),
  );
  if (reference instanceof EvidenceError) {
    const cause = `Inconclusive: the reference of stone ${parent.id} is ${reference.fault.replace("-", " ")}.`;
    return declared(client, parent, [cause, reference.message, "Check --data or --ipfs."], options);
  }
  const { plan, budget, names = children.map((_, child) => `child ${child + 1}`) } = options;
  const centres = children.map(({ centreMm = ORIGIN }) => centreMm);
  const references = children.map((child) => child.reference);
  const containment = contain(reference, references, {
    budget,
    plan: plan && posesOfPlan(plan.children, plan.parentCentre, centres),
  });
  const explanation = explainContainment(containment, names);
  const { outcome, fit } = containment;
  if (outcome === "rejected") throw new MisfitError(outcome, [...explanation, "Nothing was sent."]);
  if (outcome === "inconclusive" || !fit) return declared(client, parent, explanation, options);
  const found = { scale: fit.scale, tightness: tightnessOf(fit.scale) };
  if (client.contracts.protocol === 1) {
    const limit = "This registry has protocol 1 and cannot record the poses, so it shows the lineage as declared.";
    return { ...found, lineage: "declared", placements: [], explanation: [...explanation, limit] };
  }
  const placements = unrefutable(reference, references, containment);
  if (placements) return { ...found, lineage: "proven", placements, explanation };
  const cause =
    "Inconclusive: the stones fit, but one is so bent that the contract would take its hull to lie outside.";
  return declared(client, parent, [cause], options);
}

/** The contract knows a hollow child only by its hull and its centre. A placement that it would refute is never sent. */
function unrefutable(parent: CanonicalReference, children: readonly CanonicalReference[], { poses }: Containment) {
  const placed = children.map((reference, child) => ({
    reference,
    placement: placementOf(parent, reference, poses[child]),
  }));
  return findRefutations(parent, placed).length === 0 ? placed.map(({ placement }) => placement) : undefined;
}

async function declared(
  client: ReadClient,
  parent: Stone,
  explanation: readonly string[],
  { allowDeclared }: PlacingOptions,
): Promise<Placing> {
  const { proofRequired } = await readDescent(client, parent);
  if (allowDeclared && !proofRequired)
    return { lineage: "declared", placements: [], scale: null, tightness: null, explanation };
  const mend = proofRequired
    ? `Nothing was sent: a registrar requires proof for every cut of stone ${parent.id}.`
    : "Nothing was sent. To go on with a lineage that shows as declared, add --allow-declared.";
  throw new MisfitError("inconclusive", [...explanation, mend]);
}
