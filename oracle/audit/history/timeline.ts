import { Reason } from "../../evidence/report.js";
import { visible } from "../../text.js";
import { reasonsInWords } from "../../wording/reasons.js";
import type {
  Action,
  CustodyRecord,
  DisputeRecord,
  History,
  Party,
  StoneRecord,
  VerificationRecord,
} from "./records.js";

interface Dated {
  readonly time: string;
  readonly block: number;
  readonly stone: StoneRecord;
}

export type HistoryEvent = Dated &
  (
    | { readonly kind: "custody"; readonly record: CustodyRecord }
    | { readonly kind: "verification"; readonly record: VerificationRecord }
    | { readonly kind: "dispute"; readonly record: DisputeRecord }
  );

/** A history and its lineage as one list, oldest first. */
export function timelineOf(history: History): HistoryEvent[] {
  const events = [history.lineage, history].flatMap((records): HistoryEvent[] => {
    const stones = new Map(records.stones.map((stone) => [stone.id, stone]));
    const dated = (record: { stone: number; block: number }, time: string): Dated => {
      const stone = stones.get(record.stone);
      if (stone === undefined)
        throw new TypeError(`The history has an event of stone ${record.stone}, but not the stone.`);
      return { time, block: record.block, stone };
    };
    return [
      ...records.custody.map((record) => ({ kind: "custody" as const, record, ...dated(record, record.time) })),
      ...records.verifications.map((record) => ({
        kind: "verification" as const,
        record,
        ...dated(record, record.requestedAt),
      })),
      ...records.disputes.map((record) => ({ kind: "dispute" as const, record, ...dated(record, record.time) })),
    ];
  });
  return events.sort((a, b) => a.block - b.block);
}

/** One word for an event, as the table and the CSV name it. */
export function eventName(event: HistoryEvent): string {
  if (event.kind === "dispute") return "refuted";
  return event.kind === "custody" ? event.record.action : event.record.outcome;
}

/** What follows the event's name to make a sentence. Users' text in it is safe for a terminal. */
export function eventDetail(event: HistoryEvent): string {
  if (event.kind === "custody") return CUSTODY_DETAILS[event.record.action](event.record, event.stone);
  return event.kind === "verification" ? verificationDetail(event.record) : disputeDetail(event.record);
}

export function partyName(party: Party | null): string {
  if (party === null) return "no one";
  return party.name === null ? party.address : visible(party.name);
}

export function reasonsText({ reasons }: Pick<VerificationRecord, "reasons">): string {
  return reasonsInWords(reasons.reduce((bits, name) => bits | Reason[name], 0)).join(" and ");
}

const FATES = { disputable: "still open to dispute", final: "now final", overturned: "since overturned" };

const CUSTODY_DETAILS: Readonly<Record<Action, (step: CustodyRecord, stone: StoneRecord) => string>> = {
  registered: ({ actor }, stone) => `by ${partyName(actor)} at ${stone.carats.toFixed(3)} ct${sourceOf(stone)}`,
  offered: ({ actor, counterparty }) => `by ${partyName(actor)} to ${partyName(counterparty)}`,
  withdrawn: ({ actor, counterparty }) => `by ${partyName(actor)}, ending the offer to ${partyName(counterparty)}`,
  taken: ({ actor, counterparty, request, report }) =>
    `by ${partyName(actor)} from ${partyName(counterparty)}, on verification ${request}${report ? ` (${FATES[report]})` : ""}`,
  flagged: ({ actor }) => `as stolen by ${partyName(actor)}`,
  cleared: ({ actor }) => `of the stolen flag by ${partyName(actor)}`,
  cut: ({ actor }, { children }) => `by ${partyName(actor)} into ${stonesText(children)}`,
};

function sourceOf({ parent, origin }: StoneRecord): string {
  if (parent !== null) return `, cut from stone ${parent}`;
  return origin === "" ? "" : `, declared from ${visible(origin)}`;
}

export function stonesText(ids: readonly number[]): string {
  if (ids.length === 1) return `stone ${ids[0]}`;
  return `stones ${ids[0]} ${ids.length === 2 ? "and" : "to"} ${ids.at(-1)}`;
}

function verificationDetail(record: VerificationRecord): string {
  const { scanner, disputable, disputableUntil } = record;
  return [
    reasonsText(record),
    `asked by ${partyName(record.requester)}`,
    scanner ? `attested by ${partyName(scanner)}${scanner.revokedAt ? " (since revoked)" : ""}` : "not attested",
    disputableUntil && (disputable ? `open to dispute until ${disputableUntil.slice(0, 10)}` : "final"),
  ]
    .filter(Boolean)
    .join("; ");
}

function disputeDetail({ refuter, point, slashed }: DisputeRecord): string {
  const losers = slashed.length === 1 ? "1 oracle lost its bond" : `${slashed.length} oracles lost their bonds`;
  return `by ${partyName(refuter)} with scan point ${point}${slashed.length > 0 ? `; ${losers}` : ""}`;
}
