import type { Action, CustodyRecord, Records, StoneRecord, VerificationRecord } from "./records.js";

const PENDING = {
  outcome: "pending",
  reasons: [],
  width: null,
  closedAt: null,
  closedBlock: null,
  disputable: false,
  disputableUntil: null,
  overturnedAt: null,
  ruling: null,
  replaced: null,
  discredited: false,
} as const satisfies Partial<VerificationRecord>;

/**
 * Records that were read from a later state, cut back to a block whose own state the node has dropped. What has
 * happened to a confirmed report since is kept: a fallen accept is never shown as standing.
 */
export function confirmedPart(records: Records, block: number): Records {
  const custody = records.custody.filter((step) => step.block <= block);
  const stepsOf = new Map<number, CustodyRecord[]>();
  for (const step of records.custody) stepsOf.set(step.stone, [...(stepsOf.get(step.stone) ?? []), step]);
  const verifications = records.verifications
    .filter((each) => each.block <= block)
    .map((each) => ((each.closedBlock ?? 0) > block ? { ...each, ...PENDING } : each));
  const reported = new Set(verifications.filter(({ outcome }) => outcome !== "pending").map(({ request }) => request));
  return {
    stones: records.stones.flatMap((stone) => {
      const steps = stepsOf.get(stone.id) ?? [];
      return steps[0].block <= block ? [stoneAt(block, stone, steps)] : [];
    }),
    verifications,
    custody,
    disputes: records.disputes.filter(({ request }) => reported.has(request)),
    appeals: records.appeals.filter(({ request }) => reported.has(request)),
  };
}

function stoneAt(block: number, stone: StoneRecord, steps: readonly CustodyRecord[]): StoneRecord {
  const last = (...actions: Action[]) => steps.findLast((step) => step.block <= block && actions.includes(step.action));
  const move = steps.find((step) => step.block > block && (step.action === "taken" || step.action === "cut"));
  const offer = last("offered", "withdrawn", "taken");
  return {
    ...stone,
    holder: move ? (move.counterparty ?? move.actor) : stone.holder,
    offeredTo: offer?.action === "offered" ? offer.counterparty : null,
    stolen: last("flagged", "cleared")?.action === "flagged",
    children: last("cut") ? stone.children : [],
  };
}
