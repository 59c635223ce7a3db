/** One cut against the references of its stones: each weight, and whether the children lie where the cutter said. */
import { contain, disprove } from "../../containment/contain.js";
import { findRefutations } from "../../containment/refutation.js";
import { LEAST_SCALE, type PlacedChild, poseOfPlacement } from "../../evidence/placement.js";
import type { CanonicalReference } from "../../evidence/reference.js";
import { fetchReference } from "../../store/evidence.js";
import { EvidenceError, type Store } from "../../store/store.js";
import { proofOf, refutationText } from "../../wording/containment.js";
import type { DossierCut } from "../dossier.js";
import { checkWeight } from "./registration.js";
import { difference, note, type Remark } from "./remark.js";

/** A remark, and the stones of the cut that it is about. */
export type CutRemark = Remark & { readonly stones: readonly number[] };

export async function checkCut({ parent, children }: DossierCut, store: Store): Promise<CutRemark[]> {
  const remarks: CutRemark[] = [];
  const references: (CanonicalReference | undefined)[] = [];
  for (const stone of [parent, ...children]) {
    const found = await fetchReference(store, stone).catch((error) =>
      error instanceof EvidenceError ? error : Promise.reject(error),
    );
    const faults =
      found instanceof EvidenceError
        ? [
            difference(
              "reference",
              `The reference of stone ${stone.id} is ${found.fault.replace("-", " ")}, so its place in the cut cannot be checked.`,
            ),
          ]
        : checkWeight(`Stone ${stone.id}`, stone.weightUg, found);
    remarks.push(...faults.map((remark) => ({ ...remark, stones: [stone.id] })));
    references.push(found instanceof EvidenceError ? undefined : found);
  }
  const [outer, ...inner] = references;
  const cut = { parent, children, outer, inner };
  return [...remarks, ...standings(cut), ...checkPlacements(cut), ...checkRoom(cut)];
}

interface FetchedCut extends DossierCut {
  readonly outer?: CanonicalReference;
  readonly inner: readonly (CanonicalReference | undefined)[];
}

function standings({ parent, children }: DossierCut): CutRemark[] {
  return children.flatMap(({ id, lineage }) => {
    const remarks = {
      proven: [],
      declared: [
        note("lineage", `The cut of stone ${id} from stone ${parent.id} is only declared: no placement is on record.`),
      ],
      refuted: [
        difference(
          "lineage",
          `The chain has refuted the cut of stone ${id} from stone ${parent.id}, and its origin is lost.`,
        ),
      ],
    }[lineage];
    return remarks.map((remark) => ({ ...remark, stones: [id] }));
  });
}

function checkPlacements({ parent, children, outer, inner }: FetchedCut): CutRemark[] {
  const ids = children.map(({ id }) => id);
  const placed = children.map(({ placement }, at) => placement && inner[at] && { reference: inner[at], placement });
  const refutable = findRefutations(outer, placed).map((found) => {
    const isOpen = found.children.some((at) => children[at].lineage === "proven");
    const mend = isOpen ? ` "facetproof refute --stone ${ids[found.children[0]]}" shows the chain the point.` : "";
    return {
      ...difference("placement", refutationText(found, parent.id, ids) + mend),
      stones: found.children.map((at) => ids[at]),
    };
  });
  const straying = ids.filter(
    (id, at) => !refutable.some(({ stones }) => stones.includes(id)) && strays(outer, placed[at]),
  );
  return [
    ...refutable,
    ...straying.map((id) => ({
      ...difference(
        "placement",
        `As placed, part of stone ${id} lies outside stone ${parent.id}. It is hollow, and no one point can show this to the chain.`,
      ),
      stones: [id],
    })),
  ];
}

/** The contract knows a hollow child only by its hull and its solid middle. Here its whole surface is held to the parent. */
function strays(parent: CanonicalReference | undefined, child: PlacedChild | undefined): boolean {
  const pose = child?.reference.surface && poseOfPlacement(child.placement);
  if (!parent || !pose) return false;
  const { obstacle, straying, fit } = contain(parent, [child.reference], { plan: [pose] });
  return obstacle !== undefined || straying !== undefined || (fit?.scale ?? 0) < LEAST_SCALE;
}

/** A declared cut has no poses to check, but it may still be one that no poses could bear out. */
function checkRoom({ parent, children, outer, inner }: FetchedCut): CutRemark[] {
  const known = children.flatMap(({ id, placement }, at) =>
    inner[at] && !placement ? [{ id, reference: inner[at] }] : [],
  );
  if (!outer) return [];
  const alone = known.map((child) => [child]);
  return [...alone, ...(known.length > 1 ? [known] : [])].flatMap((group) => {
    const obstacle = disprove(
      outer,
      group.map(({ reference }) => reference),
    );
    if (!obstacle || (group.length > 1 && obstacle.kind !== "volume")) return [];
    const names = group.map(({ id }) => `stone ${id}`);
    const message = `No placement of ${names.join(" and ")} in stone ${parent.id} exists. ${proofOf(obstacle, names)}`;
    return [{ ...difference("placement", message), stones: group.map(({ id }) => id) }];
  });
}
