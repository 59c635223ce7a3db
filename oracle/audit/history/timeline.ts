import { Reason } from "../../evidence/report.js";
import { visible } from "../../text.js";
import { reasonsInWords } from "../../wording/reasons.js";
import type {
  Action,
  AppealRecord,
  CustodyRecord,
  DisputeRecord,
  Party,
  StoneRecord,
  VerificationRecord,
} from "./records.js";

export type KindOfRecord =
  | { readonly kind: "custody"; readonly record: CustodyRecord }
  | { readonly kind: "verification"; readonly record: VerificationRecord }
  | { readonly kind: "dispute"; readonly record: DisputeRecord }
  | { readonly kind: "appeal"; readonly record: AppealRecord };

export type HistoryEvent = KindOfRecord & {
  readonly time: string;
  readonly block: number;
  readonly stone: StoneRecord;
};

/** One word for an event, as the table and the CSV name it. */
export function eventName(event: HistoryEvent): string {
  if (event.kind === "dispute") return "refuted";
  if (event.kind === "appeal") return "appealed";
  if (event.kind === "verification") return event.record.outcome;
  const { action, basis, reenrolled } = event.record;
  if (reenrolled) return "reenrolled";
  return basis === "undone" ? "returned" : basis === "recovery" ? "recovered" : action;
}

/** What follows the event's name to make a sentence. Users' text in it is safe for a terminal. */
export function eventDetail(event: HistoryEvent): string {
  if (event.kind === "custody") return CUSTODY_DETAILS[event.record.action](event.record, event.stone);
  if (event.kind === "appeal") return appealDetail(event.record);
  return event.kind === "verification" ? verificationDetail(event.record) : disputeDetail(event.record);
}

export function partyName(party: Party | null): string {
  if (party === null) return "no one";
  return party.name === null ? party.address : visible(party.name);
}

export function reasonsText({ reasons }: Pick<VerificationRecord, "reasons">): string {
  return reasonsInWords(reasons.reduce((bits, name) => bits | Reason[name], 0)).join(" and ");
}

const FATES = {
  disputable: "still open to dispute",
  final: "now final",
  overturned: "since overturned",
  discredited: "since discredited",
};

const CUSTODY_DETAILS: Readonly<Record<Action, (step: CustodyRecord, stone: StoneRecord) => string>> = {
  registered: ({ actor }, stone) => `by ${partyName(actor)} at ${stone.carats.toFixed(3)} ct${sourceOf(stone)}`,
  offered: ({ actor, counterparty }) => `by ${partyName(actor)} to ${partyName(counterparty)}`,
  withdrawn: ({ actor, counterparty }) => `by ${partyName(actor)}, ending the offer to ${partyName(counterparty)}`,
  taken: takingDetail,
  flagged: ({ actor }) => `as stolen by ${partyName(actor)}`,
  cleared: ({ actor }) => `of the stolen flag by ${partyName(actor)}`,
  cut: ({ actor, reenrolled }, { children }) =>
    reenrolled
      ? `as ${stonesText(children)}, for ${partyName(actor)}`
      : `by ${partyName(actor)} into ${stonesText(children)}`,
};

/** How a stone came from its parent, and how well that is known. */
export function descentText({ parent, lineage, reenrolled }: StoneRecord): string {
  return `${reenrolled ? "enrolled again" : "cut"} from stone ${parent} (${lineage === "refuted" ? "REFUTED" : lineage})`;
}

function sourceOf(stone: StoneRecord): string {
  const { parent, origin } = stone;
  if (parent !== null) return `, ${descentText(stone)}`;
  return origin === "" ? "" : `, declared from ${visible(origin)}`;
}

export function stonesText(ids: readonly number[]): string {
  if (ids.length === 1) return `stone ${ids[0]}`;
  return `stones ${ids[0]} ${ids.length === 2 ? "and" : "to"} ${ids.at(-1)}`;
}

function takingDetail({ basis, actor, counterparty, request, report }: CustodyRecord): string {
  const [to, from] = [partyName(actor), partyName(counterparty)];
  if (basis === "undone") return `to ${to} from ${from}, as the accept of verification ${request} fell`;
  if (basis === "recovery") return `by ${to} from the lost key of ${from}`;
  if (basis === "altered") return `by ${to} from ${from} knowingly AS ALTERED, on verification ${request}`;
  return `by ${to} from ${from}, on verification ${request}${report ? ` (${FATES[report]})` : ""}`;
}

const RULED = {
  open: "under appeal",
  upheld: "upheld on appeal",
  replaced: "found so on appeal",
  void: "void, as the committee could not confirm it",
  lapsed: "an appeal lapsed",
};

function appealDetail({ appellant, reported, ruling, deadline, slashed }: AppealRecord): string {
  const ending = {
    open: `the oracles vote until ${deadline.slice(0, 10)}`,
    upheld: "a majority upheld it",
    replaced: "a majority OVERTURNED it",
    void: "the committee could not confirm it, so it is void",
    lapsed: "no majority formed",
  }[ruling];
  return `by ${partyName(appellant)} against a report of ${reported.outcome}: ${ending}${lostBonds(slashed.length)}`;
}

function lostBonds(count: number): string {
  if (count === 0) return "";
  return count === 1 ? "; 1 oracle lost its bond" : `; ${count} oracles lost their bonds`;
}

function verificationDetail(record: VerificationRecord): string {
  const { scanner, disputable, disputableUntil } = record;
  return [
    reasonsText(record),
    `asked by ${partyName(record.requester)}`,
    scanner ? `attested by ${partyName(scanner)}${scanner.revokedAt ? " (since revoked)" : ""}` : "not attested",
    record.ruling && RULED[record.ruling],
    record.discredited && "discredited, as one of its oracles was slashed",
    !record.discredited &&
      disputableUntil &&
      (disputable ? `open to dispute until ${disputableUntil.slice(0, 10)}` : "final"),
  ]
    .filter(Boolean)
    .join("; ");
}

function disputeDetail({ refuter, point, slashed }: DisputeRecord): string {
  return `by ${partyName(refuter)} with scan point ${point}${lostBonds(slashed.length)}`;
}
