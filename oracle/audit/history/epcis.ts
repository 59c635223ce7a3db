// GS1 EPCIS 2.0 in its JSON-LD form, with business steps and dispositions from the Core Business Vocabulary.
import { createHash } from "node:crypto";
import { encodePapers } from "../../chain/reads/papers.js";
import { warningsOf } from "../../indexer/wording.js";
import { mapped, type Timeline } from "./feed.js";
import { jsonPieces } from "./json.js";
import type { Action, CustodyRecord, Party, Source, StoneRecord, VerificationRecord } from "./records.js";
import type { HistoryEvent } from "./timeline.js";

const CONTEXT = [
  "https://ref.gs1.org/standards/epcis/2.0.0/epcis-context.jsonld",
  { facetproof: "urn:facetproof:epcis:" },
];

const STEPS: Readonly<Record<Exclude<Action, "cut">, object>> = {
  registered: { action: "ADD", bizStep: "commissioning", disposition: "active" },
  offered: { action: "OBSERVE", bizStep: "shipping", disposition: "in_transit" },
  withdrawn: { action: "OBSERVE", bizStep: "void_shipping", disposition: "in_progress" },
  taken: { action: "OBSERVE", bizStep: "receiving", disposition: "in_progress" },
  flagged: { action: "OBSERVE", disposition: "stolen", persistentDisposition: { set: ["stolen"] } },
  cleared: { action: "OBSERVE", disposition: "active", persistentDisposition: { unset: ["stolen"] } },
};

/** What sets the other changes of holder apart from a hand-over on an accept. */
const BASES = {
  accept: {},
  altered: { disposition: "damaged", "facetproof:basis": "altered" },
  undone: { disposition: "returned", "facetproof:basis": "undone" },
  recovery: { "facetproof:basis": "recovery" },
};

/** What was reported at the time. An overturned accept is then taken back by an error declaration. */
const INSPECTIONS: Readonly<Partial<Record<VerificationRecord["outcome"], object>>> = {
  accepted: { disposition: "conformant", "facetproof:outcome": "accepted" },
  overturned: { disposition: "conformant", "facetproof:outcome": "accepted" },
  rejected: { disposition: "non_conformant", "facetproof:outcome": "rejected" },
  inconclusive: { "facetproof:outcome": "inconclusive" },
};

/** An event keeps its identifier and its content in every export, so that a repository can take exports that overlap. */
export function* epcisPieces({ source: where, events, ...timeline }: Timeline, gap: "" | "  "): Generator<string> {
  const stones = mapped(timeline.stones, (stone) => describedStone(where, stone));
  const parties = new Map<string, object>();
  for (const event of events) {
    for (const party of partiesIn(event)) if (party?.name) parties.set(partyId(where, party), { name: party.name });
    yield "";
  }
  function* eventList() {
    for (const event of events) yield* eventsOf(where, event);
  }
  const vocabularyList = [
    vocabulary("facetproof:Stone", stones),
    vocabulary("urn:epcglobal:epcis:vtype:SourceDest", parties),
  ];
  const document = {
    "@context": CONTEXT,
    type: "EPCISDocument",
    schemaVersion: "2.0",
    creationDate: new Date().toISOString(),
    epcisHeader: { epcisMasterData: { vocabularyList } },
    "facetproof:stones": nodes(stones),
    "facetproof:parties": nodes(parties),
    epcisBody: { eventList: eventList() },
  };
  yield* jsonPieces(document, gap);
}

function eventsOf(where: Source, event: HistoryEvent): object[] {
  if (event.kind === "custody") return custodyEvents(where, event.record, event.stone);
  return event.kind === "verification" ? inspectionEvents(where, event.record) : [];
}

function custodyEvents(where: Source, step: CustodyRecord, stone: StoneRecord): object[] {
  // The transformation of its parent is what commissions a cut stone.
  if (step.action === "registered" && stone.parent !== null) return [];
  const common = {
    ...stamp(where, `stone/${stone.id}/step/${step.step}`, step.time),
    "facetproof:actor": partyId(where, step.actor),
  };
  const epcList = [stoneId(where, stone.id)];
  if (step.action !== "cut")
    return [{ type: "ObjectEvent", ...common, epcList, ...STEPS[step.action], ...handOver(where, step) }];
  const lists = { inputEPCList: epcList, outputEPCList: stone.children.map((child) => stoneId(where, child)) };
  return [{ type: "TransformationEvent", ...common, ...lists, bizStep: "commissioning", disposition: "active" }];
}

function handOver(where: Source, { basis, action, actor, counterparty, request }: CustodyRecord): object {
  if (counterparty === null) return {};
  const destination = (party: Party) => [{ type: "possessing_party", destination: partyId(where, party) }];
  const source = (party: Party) => [{ type: "possessing_party", source: partyId(where, party) }];
  if (basis !== null) {
    const way = { sourceList: source(counterparty), destinationList: destination(actor) };
    return { ...way, ...(request !== null && { "facetproof:request": request }), ...BASES[basis] };
  }
  // An offer can be ended by the administrator, who never had the stone.
  return { ...(action === "offered" && { sourceList: source(actor) }), destinationList: destination(counterparty) };
}

function inspectionEvents(where: Source, verification: VerificationRecord): object[] {
  const { replaced } = verification;
  if (INSPECTIONS[verification.outcome] === undefined) return [];
  const place = `request/${verification.request}`;
  const first = inspection(where, { ...verification, ...replaced }, place);
  const takenBack = (event: object, declarationTime: string | null, more = {}) => ({
    ...event,
    errorDeclaration: { declarationTime, reason: "incorrect_data", ...more },
  });
  if (replaced === null)
    return verification.overturnedAt === null ? [first] : [first, takenBack(first, verification.overturnedAt)];
  const second = inspection(where, verification, `${place}/appeal`);
  const events = [first, takenBack(first, verification.closedAt, { correctiveEventIDs: [second.eventID] }), second];
  if (verification.outcome !== "overturned") return events;
  return [...events, takenBack(second, verification.overturnedAt)];
}

function inspection(where: Source, verification: VerificationRecord, place: string) {
  return {
    type: "ObjectEvent",
    ...stamp(where, place, verification.requestedAt),
    epcList: [stoneId(where, verification.stone)],
    action: "OBSERVE",
    bizStep: "inspecting",
    ...INSPECTIONS[verification.outcome],
    "facetproof:actor": partyId(where, verification.requester),
    "facetproof:request": verification.request,
    "facetproof:width": verification.width,
    "facetproof:commitment": verification.commitment,
    ...(verification.reasons.length > 0 && { "facetproof:reasons": verification.reasons }),
    ...(verification.scanner && { "facetproof:scanner": partyId(where, verification.scanner) }),
  };
}

type Description = readonly [id: string, values: object];
type Described = Iterable<Description>;

function describedStone(where: Source, stone: StoneRecord): Description {
  const { id, label, origin, carats, referenceHash } = stone;
  const remarks = { ...encodePapers(stone), lineage: stone.lineage ?? "", warnings: warningsOf(stone).join(" ") };
  const stolen = (stone.stolen || stone.stolenAs) && { stolen: true };
  const given = Object.fromEntries(Object.entries(remarks).filter(([, text]) => text !== ""));
  return [
    stoneId(where, id),
    { label, origin, carats, referenceHash, ...stolen, ...(stone.originLost && { originLost: true }), ...given },
  ];
}

/** Labels and names are master data: they stand once, and not in the events. */
function vocabulary(type: string, described: Described): object {
  const attributesOf = (values: object) => ownTerms(values).map(([id, attribute]) => ({ id, attribute }));
  return {
    type,
    vocabularyElementList: mapped(described, ([id, values]) => ({ id, attributes: attributesOf(values) })),
  };
}

/** The same as statements about each identifier. GS1's context lacks `epcisMasterData`, so JSON-LD drops that. */
function nodes(described: Described): Iterable<object> {
  return mapped(described, ([id, values]) => ({ "@id": id, ...Object.fromEntries(ownTerms(values)) }));
}

function ownTerms(values: object): [string, unknown][] {
  return Object.entries(values).map(([name, value]) => [`facetproof:${name}`, value]);
}

function partiesIn({ kind, record }: HistoryEvent): (Party | null)[] {
  if (kind === "custody") return [record.actor, record.counterparty];
  return kind === "verification" ? [record.requester, record.scanner] : [];
}

/** The identifier is a UUID of version 8, made of a hash of the event's place on its chain. */
function stamp({ chainId, registry }: Source, place: string, eventTime: string) {
  const hex = createHash("sha256").update(`${chainId}/${registry}/${place}/${eventTime}`).digest("hex");
  const uuid = hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5");
  return { eventID: `urn:uuid:${uuid}`, eventTime, eventTimeZoneOffset: "+00:00" };
}

/** A stone has no GS1 key, so it is named as its token. */
function stoneId({ chainId, token }: Source, id: number): string {
  return `eip155:${chainId}/erc721:${token}/${id}`;
}

function partyId({ chainId }: Source, { address }: Party): string {
  return `did:pkh:eip155:${chainId}:${address}`;
}
