/** The points that refute a cut's placements, from the bytes of its references. */
import type { PlacementFault } from "../chain/actions/refute-placement.js";
import type { Cut } from "../chain/reads/lineage.js";
import type { Stone } from "../chain/reads/stones.js";
import { findRefutations, type Refutation } from "../containment/refutation.js";
import { encodeWitness } from "../evidence/placement.js";
import type { CanonicalReference } from "../evidence/reference.js";
import { checkedReference } from "../store/evidence.js";
import { EvidenceError } from "../store/store.js";
import { refutationText } from "../wording/containment.js";

export interface CutEvidence {
  readonly cut: Cut;
  /** By stone. Those that the store could not give are left out. */
  readonly bytes: ReadonlyMap<number, Uint8Array>;
}

export interface CutFaults {
  /** Each would refute a stone that the ones before it leave standing. */
  readonly faults: { readonly fault: PlacementFault; readonly stones: number[]; readonly cause: string }[];
  /** The stones whose references could not be had or read. */
  readonly unchecked: readonly number[];
}

export function cutFaults({ cut, bytes }: CutEvidence): CutFaults {
  const stones = [cut.parent, ...cut.children];
  const [parent, ...references] = stones.map((stone) => referenceOf(stone, bytes.get(stone.id)));
  const placed = cut.children.map(({ placement }, child) => {
    const reference = references[child];
    return reference && placement && { reference, placement };
  });
  const ids = cut.parent.childIds;
  const refuted = new Set(cut.children.filter(({ lineage }) => lineage === "refuted").map(({ id }) => id));
  const faults: CutFaults["faults"] = [];
  for (const found of findRefutations(parent, placed)) {
    const blamed = found.children.map((child) => ids[child]);
    if (blamed.every((id) => refuted.has(id))) continue;
    for (const id of blamed) refuted.add(id);
    faults.push({ fault: faultOf(found, blamed), stones: blamed, cause: refutationText(found, cut.parent.id, ids) });
  }
  return { faults, unchecked: stones.filter((_, at) => ![parent, ...references][at]).map(({ id }) => id) };
}

function faultOf(found: Refutation, ids: readonly number[]): PlacementFault {
  const [child, other] = found.placed.map(({ reference }, at) => ({ id: ids[at], head: reference.head }));
  if ("pointNm" in found) return { child, other, pointNm: found.pointNm };
  return { child, parentHead: found.parent.head, witness: encodeWitness(found.parent, found.placed[0], found.witness) };
}

function referenceOf(stone: Stone, bytes: Uint8Array | undefined): CanonicalReference | undefined {
  try {
    return bytes && checkedReference(bytes, stone);
  } catch (error) {
    if (error instanceof EvidenceError) return undefined;
    throw error;
  }
}
