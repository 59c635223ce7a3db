// The entry point of the explorer's worker thread: all that takes time with the size of the evidence happens here.
import { findRefutations } from "../containment/refutation.js";
import { FacetproofError } from "../errors.js";
import { breaksPolicy, exactRadii } from "../evidence/exact.js";
import { poseOfPlacement } from "../evidence/placement.js";
import type { Policy } from "../evidence/policy.js";
import type { Finding } from "../evidence/report.js";
import type { CutEvidence } from "../service/cut-faults.js";
import { checkedReference, checkedScan } from "../store/evidence.js";
import { detailsOf, examineAs } from "../wording/details.js";
import { examinationViewOf } from "./examination-view.js";
import type { ExaminationView, Nest } from "./model.js";
import { nestScene } from "./nest-scene.js";
import { referenceScene } from "./scene.js";

export interface Drawing {
  readonly stone: { readonly referenceCid: string; readonly referenceHash: string; readonly policy: Policy };
  readonly referenceBytes: Uint8Array;
  /** Without it, the reference is drawn alone. */
  readonly measured?: {
    readonly scanCid: string;
    readonly commitment: string;
    readonly scanBytes: Uint8Array;
    readonly finding: Finding;
  };
}

/** An `ExaminationView` or a `Nest` as JSON text, which the main thread can pass on without looking at it. */
export default function draw(drawing: Drawing | CutEvidence): string {
  return JSON.stringify("cut" in drawing ? nestOf(drawing) : viewOf(drawing));
}

/** A false placement is marked whether or not anyone has refuted it yet. */
function nestOf({ cut, bytes }: CutEvidence): Nest {
  const [parent, ...references] = [cut.parent, ...cut.children].map((stone) => {
    const stored = bytes.get(stone.id);
    if (!stored) throw new FacetproofError(`The store lacks the reference of stone ${stone.id}.`);
    return checkedReference(stored, stone);
  });
  const placed = cut.children.map(({ placement }, at) => placement && { reference: references[at], placement });
  const faulty = findRefutations(parent, placed).flatMap(({ children }) => children);
  const children = cut.children.flatMap(({ id, placement }, at) => {
    const pose = placement && poseOfPlacement(placement);
    return pose ? [{ name: `Stone no. ${id}`, solid: references[at], pose, isFaulty: faulty.includes(at) }] : [];
  });
  return nestScene(parent, children);
}

function viewOf({ stone, referenceBytes, measured }: Drawing): ExaminationView {
  const reference = checkedReference(referenceBytes, stone);
  if (measured === undefined)
    return { scene: referenceScene(reference.polytope, reference.surface), sentences: [], measures: [], warning: null };
  const { finding } = measured;
  const scan = checkedScan(measured.scanBytes, measured);
  const own = examineAs(finding, reference, scan, stone.policy);
  const details = detailsOf(own, stone.policy, scan.count);
  // Radii past the caps decide against a scan that passes every other test.
  const isCapped = own.outcome === "accepted" && breaksPolicy(finding, stone.policy, scan.count);
  const radii = exactRadii(reference, scan, finding.pose, finding.dropped);
  const hasTrueRadii = radii.inner === finding.inner && radii.outer === finding.outer;
  if (hasTrueRadii && (own.outcome === finding.outcome || isCapped))
    return examinationViewOf(reference, scan, { finding, details });
  // The words and tests must describe the scan, and not repeat what a false report claims of it.
  const { outcome, reasons } = own;
  return {
    ...examinationViewOf(reference, scan, { finding: { ...finding, outcome, reasons, ...radii }, details }),
    warning:
      `The scan does not bear out the oracles' report${outcome === finding.outcome ? "" : `: measured again for this page, it is ${outcome}`}. ` +
      "What follows describes the scan itself.",
  };
}
