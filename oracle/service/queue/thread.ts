// The entry point of a worker thread. Each export is a kind of task, called by its name.

import { isDeepStrictEqual } from "node:util";
import type { PointProof } from "../../evidence/commitment.js";
import { committedReference, committedScan, findRefutationInBytes } from "../../evidence/committed.js";
import { breaksPolicy, exactRadii, findRefutation } from "../../evidence/exact.js";
import { mayDrop, type Policy } from "../../evidence/policy.js";
import type { CanonicalReference } from "../../evidence/reference.js";
import { type Finding, isUnreadable, MATCHER_VERSION, meetsBound, unreadableFinding } from "../../evidence/report.js";
import type { CanonicalScan } from "../../evidence/scan.js";
import { checkedReference, checkedScan } from "../../store/evidence.js";
import { assess } from "../../verdict/assess.js";
import { keepRecent } from "../recent.js";
import { naming, Unreadable } from "../unreadable.js";
import type { Task } from "./queue.js";

export { cutFaults } from "../cut-faults.js";

const REFERENCES_KEPT = 32;
/** The surface of a hollow stone can be tens of megabytes. */
const LARGEST_KEPT_BYTES = 2_000_000;

interface Evidence {
  readonly reference: CanonicalReference;
  readonly scan: CanonicalScan;
}

export function match({ task }: { task: Task }): Finding {
  return replay({ task, matcherVersion: MATCHER_VERSION });
}

/** What the matcher of some version finds. */
export function replay({ task, matcherVersion }: { task: Task; matcherVersion: number }): Finding {
  const evidence = read(task);
  if (evidence instanceof Unreadable) return unreadableFinding(evidence.reason);
  return assess(evidence.reference, evidence.scan, task.policy, matcherVersion).finding;
}

/** One exact pass over the points. A finding that it lets through cannot be refuted on chain. */
export function objection({ task, finding }: { task: Task; finding: Finding }): string | undefined {
  const evidence = read(task);
  if (evidence instanceof Unreadable) {
    return isDeepStrictEqual(finding, unreadableFinding(evidence.reason)) ? undefined : evidence.message;
  }
  if (finding.matcherVersion !== MATCHER_VERSION) return `it comes from matcher ${finding.matcherVersion}`;
  if (isUnreadable(finding)) return "it calls sound evidence unreadable";
  if (finding.lowerBound > finding.width) return "its lower bound is above its width";
  if (finding.certified && !meetsBound(finding)) return "its bound does not certify it";
  return objectionToPose(evidence, finding, task.policy);
}

export interface Refuting {
  readonly proof: PointProof;
  readonly referenceBytes: Uint8Array;
}

/** The contract asks only that the bytes have their hashes, so evidence that is not canonical is tried too. */
export function refutation({ task, finding }: { task: Task; finding: Finding }): Refuting | string | undefined {
  const evidence = read(task);
  if (!(evidence instanceof Unreadable)) {
    const proof = findRefutation(evidence.reference, evidence.scan, finding);
    return proof && { proof, referenceBytes: evidence.reference.head };
  }
  const referenceBytes = committedReference(task.referenceBytes, task.referenceHash);
  const scan = committedScan(task.scanBytes, task.commitment);
  if (!referenceBytes || !scan) return evidence.message;
  const proof = findRefutationInBytes(referenceBytes, scan, finding);
  return proof && { proof, referenceBytes };
}

function objectionToPose({ reference, scan }: Evidence, finding: Finding, policy: Policy): string | undefined {
  const { pose, dropped } = finding;
  if (!mayDrop(policy, dropped, scan.count)) {
    return "it drops points that it may not";
  }
  const { inner, outer } = exactRadii(reference, scan, pose, dropped);
  if (inner !== finding.inner || outer !== finding.outer) return "its radii are not those of its pose";
  const overCaps = finding.outcome === "accepted" && breaksPolicy(finding, policy, scan.count);
  return overCaps ? "it accepts radii that break the policy" : undefined;
}

function read(task: Task): Evidence | Unreadable {
  try {
    return {
      reference: attempt("reference", () => referenceOf(task)),
      scan: attempt("scan", () => checkedScan(task.scanBytes, task)),
    };
  } catch (error) {
    if (error instanceof Unreadable) return error;
    throw error;
  }
}

function attempt<Value>(piece: "reference" | "scan", decode: () => Value): Value {
  try {
    return decode();
  } catch (error) {
    throw naming(piece, error);
  }
}

/** By hash, least recently used first. Building the solid costs more than the exact check that needs it again. */
const references = new Map<string, CanonicalReference>();

function referenceOf(task: Task): CanonicalReference {
  const known = references.get(task.referenceHash);
  const isSame = known && Buffer.compare(known.bytes, task.referenceBytes) === 0;
  const reference = isSame ? known : checkedReference(task.referenceBytes, task);
  if (reference.bytes.length <= LARGEST_KEPT_BYTES)
    keepRecent(references, task.referenceHash, reference, REFERENCES_KEPT);
  return reference;
}
