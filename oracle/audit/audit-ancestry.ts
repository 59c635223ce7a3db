import type { Lineage } from "../chain/reads/lineage.js";
import type { Store } from "../store/store.js";
import { type CutRemark, checkCut } from "./checks/cut.js";
import { difference, type Remark } from "./checks/remark.js";
import type { Dossier } from "./dossier.js";

export interface AuditedCut {
  readonly stone: number;
  readonly parent: number;
  readonly lineage: Lineage;
  /** The share of the parent's registered weight that all its children have. */
  readonly yield: number;
  readonly agrees: boolean;
}

/** What was found of each cut, by its parent, so that the audits of siblings check it once. */
export type CheckedCuts = Map<number, readonly CutRemark[]>;

/** Follows a stone back to its rough. A sibling's fault is told, but is not held against this stone. */
export async function auditAncestry(
  { stone, cuts = [] }: Dossier,
  store: Store,
  checked: CheckedCuts = new Map(),
): Promise<{ ancestry: AuditedCut[]; remarks: Remark[] }> {
  const ancestry: AuditedCut[] = [];
  const remarks: Remark[] = [];
  let heir: Pick<Dossier["stone"], "id" | "referenceHash" | "parentId"> = stone;
  for (const cut of cuts) {
    const { parent, children } = cut;
    const child = children.find(({ id, referenceHash }) => id === heir.id && referenceHash === heir.referenceHash);
    if (!child || heir.parentId !== parent.id) break;
    const found = checked.get(parent.id) ?? (await checkCut(cut, store));
    checked.set(parent.id, found);
    const told = found.flatMap(({ stones, ...remark }) => {
      const isOwn = stones.includes(child.id) || stones.includes(parent.id);
      // A stone's own reference and weight are checked already: with its registration, or with the cut before.
      if (isOwn && stones[0] === child.id && (remark.about === "weight" || remark.about === "reference")) return [];
      return isOwn ? [remark] : remark.isDifference ? [{ ...remark, isDifference: false }] : [];
    });
    const share = children.reduce((sum, { weightUg }) => sum + weightUg, 0) / parent.weightUg;
    const agrees = !told.some(({ isDifference }) => isDifference);
    ancestry.push({ stone: child.id, parent: parent.id, lineage: child.lineage, yield: share, agrees });
    remarks.push(...told);
    heir = parent;
  }
  if (cuts.length > 0 && heir.parentId !== undefined) {
    remarks.push(
      difference("lineage", `The record of the cut of stone ${heir.id} from stone ${heir.parentId} is missing.`),
    );
  }
  return { ancestry, remarks };
}
