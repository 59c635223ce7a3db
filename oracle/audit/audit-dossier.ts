import { standingOf } from "../chain/reads/requests.js";
import type { CanonicalReference } from "../evidence/reference.js";
import { type Outcome, PASSING_FAULTS, Reason, type Report } from "../evidence/report.js";
import type { Alerts } from "../indexer/alerts.js";
import { fetchReference, fetchScan } from "../store/evidence.js";
import { EvidenceError, type Store } from "../store/store.js";
import { assess } from "../verdict/assess.js";
import { type AuditedCut, auditAncestry, type CheckedCuts } from "./audit-ancestry.js";
import { checkRegistration } from "./checks/registration.js";
import { difference, note, type Remark, type Topic } from "./checks/remark.js";
import { type Evidence, type Replay, replay, verdictText } from "./checks/replay.js";
import { checkAttestation, checkSettlement } from "./checks/signatures.js";
import type { Case, Dossier } from "./dossier.js";
import type { Standing } from "./history/records.js";

const SCAN_FAULTS = Reason.scanMissing | Reason.scanAltered | Reason.scanMalformed;
const EVIDENCE_FAULTS = SCAN_FAULTS | PASSING_FAULTS | Reason.referenceMalformed;

const RULINGS = {
  open: "The report is under appeal.",
  upheld: "A majority of the committee upheld the report on appeal.",
  replaced: "This is the report of a majority of the committee, which replaced the first on appeal.",
  void: "The committee could not confirm this accept on appeal, and made it void.",
  lapsed: "An appeal of the report lapsed with no majority.",
};

interface AuditRemark {
  /** Null for the stone itself. */
  readonly request: number | null;
  readonly about: Topic;
  readonly message: string;
}

export interface AuditedVerification {
  readonly request: number;
  readonly outcome: Standing;
  /** What the evidence gives today, and how the report was held against it. Null where that could not be done. */
  readonly recomputed: Outcome | null;
  readonly method: Replay["method"] | null;
  readonly signers: readonly string[];
  readonly scanner: string | null;
  readonly agrees: boolean;
}

/** A theft or a repeat is told, and is no difference: the verdicts still follow from the evidence. */
export interface Audit extends Partial<Alerts> {
  readonly agrees: boolean;
  readonly chainId: number;
  readonly registry: string;
  readonly block: number;
  readonly stone: Dossier["stone"];
  /** The cuts that lead back to its rough, the latest first. */
  readonly ancestry: readonly AuditedCut[];
  readonly verifications: readonly AuditedVerification[];
  readonly differences: readonly AuditRemark[];
  readonly notes: readonly AuditRemark[];
  /** What this audit could not show. */
  readonly limits: readonly string[];
}

export interface AuditOptions {
  /** Called before each request is recomputed, with its place from 1. */
  readonly onProgress?: (place: number, total: number) => void;
  readonly checkedCuts?: CheckedCuts;
}

type Fetched<Value> = Value | EvidenceError;

interface CaseResult extends Partial<Omit<Replay, "remarks">> {
  readonly remarks: readonly Remark[];
}

/** Believes nothing in the dossier that the evidence or a signature can settle. A store that is down is an error. */
export async function auditDossier(
  dossier: Dossier,
  store: Store,
  { onProgress, checkedCuts }: AuditOptions = {},
): Promise<Audit> {
  const { chainId, registry, block, stone, cases } = dossier;
  const reference = await fetched(fetchReference(store, stone));
  const registration =
    reference instanceof EvidenceError
      ? [difference("reference", faultText("reference", reference))]
      : checkRegistration(stone, reference);
  const { ancestry, remarks: inherited } = await auditAncestry(dossier, store, checkedCuts);
  const remarks = [...registration, ...inherited].map((remark) => ({ request: null as number | null, ...remark }));
  const verifications: AuditedVerification[] = [];
  for (const [place, each] of cases.entries()) {
    onProgress?.(place + 1, cases.length);
    const result = await auditCase(dossier, each, reference, store);
    remarks.push(...result.remarks.map((remark) => ({ request: each.request, ...remark })));
    verifications.push(summaryOf(each, result));
  }
  const listed = (wanted: boolean) =>
    remarks.filter(({ isDifference }) => isDifference === wanted).map(({ isDifference: _, ...remark }) => remark);
  const differences = listed(true);
  return {
    agrees: differences.length === 0,
    ...dossier.alerts,
    chainId,
    registry,
    block,
    stone,
    ancestry,
    verifications,
    differences,
    notes: listed(false),
    limits: limitsOf(stone, ancestry),
  };
}

function limitsOf({ parentId }: Dossier["stone"], ancestry: readonly AuditedCut[]): string[] {
  if (parentId === undefined) return [];
  if (ancestry.length === 0) return [`That stone ${parentId}, from which it was cut, is sound: audit that too.`];
  return [
    `That the verdicts on ${ancestry.map(({ parent }) => `stone ${parent}`).join(" and ")} hold: audit each, or give --all.`,
    "That it came out of its parent. A fit shows that it could have, and the lower the yield, the less that says.",
  ];
}

async function auditCase(
  dossier: Dossier,
  each: Case,
  reference: Fetched<CanonicalReference>,
  store: Store,
): Promise<CaseResult> {
  const { settlement } = each;
  const paperwork = [
    ...checkAttestation(dossier, each),
    ...(settlement ? checkSettlement(dossier, each, settlement) : []),
  ];
  const result = await auditVerdict(dossier, each, reference, store);
  const replaced = await auditReplaced(dossier, each, reference, store);
  return { ...result, remarks: [...paperwork, ...result.remarks, ...replaced, ...sequelNotes(each)] };
}

/** A report that a majority replaced is held to the evidence like one that was refuted: if false, it is still a difference. */
async function auditReplaced(
  dossier: Dossier,
  each: Case,
  reference: Fetched<CanonicalReference>,
  store: Store,
): Promise<Remark[]> {
  const settlement = each.appeal?.replaced;
  if (settlement === undefined) return [];
  const { remarks } = await auditVerdict(dossier, { ...each, settlement }, reference, store);
  return [...checkSettlement(dossier, each, settlement), ...remarks].map((remark) => ({
    ...remark,
    message: `Of the first report, since replaced: ${remark.message}`,
  }));
}

function sequelNotes({ status, appeal, discredited }: Case): Remark[] {
  const messages = [
    status === "overturned" && "The chain has already overturned this report.",
    appeal && RULINGS[appeal.ruling],
    discredited && "One of its oracles has since been slashed, so this accept will not become final.",
  ];
  return messages.flatMap((message) => (message ? [note("verdict", message)] : []));
}

async function auditVerdict(
  dossier: Dossier,
  each: Case,
  reference: Fetched<CanonicalReference>,
  store: Store,
): Promise<CaseResult> {
  const report = each.settlement?.report;
  const scan = await fetched(fetchScan(store, each));
  if (scan instanceof EvidenceError) {
    // A request that got no verdict, or whose report says just this, has claimed nothing that needs the scan.
    const remark = report === undefined || blames(report, SCAN_FAULTS) ? note : difference;
    return { remarks: [remark("scan", faultText("scan", scan))] };
  }
  if (report === undefined) return { remarks: [] };
  if (reference instanceof EvidenceError) {
    return { remarks: [difference("verdict", "The verdict cannot be recomputed without the reference.")] };
  }
  const evidence = { reference, scan, policy: dossier.stone.policy };
  return blames(report, EVIDENCE_FAULTS) ? soundAfterAll(evidence, report) : replay(evidence, report);
}

/** Only a passing fault excuses the report: bytes that have their hash and can be read were never malformed. */
function soundAfterAll({ reference, scan, policy }: Evidence, report: Report): CaseResult {
  const { finding } = assess(reference, scan, policy);
  const remark = (report.reasons & ~PASSING_FAULTS) === 0 ? note : difference;
  const message = `The report says ${verdictText(report)}, but the evidence is sound today, and gives ${verdictText(finding)}.`;
  return { outcome: finding.outcome, remarks: [remark("verdict", message)] };
}

function blames({ outcome, reasons }: Report, faults: number): boolean {
  return outcome === "inconclusive" && (reasons & faults) !== 0;
}

function summaryOf({ request, status, settlement, attestation }: Case, result: CaseResult): AuditedVerification {
  return {
    request,
    outcome: standingOf({ status, outcome: settlement?.report.outcome }),
    recomputed: result.outcome ?? null,
    method: result.method ?? null,
    signers: settlement?.signatures.map(({ signer }) => signer) ?? [],
    scanner: attestation?.signer ?? null,
    agrees: !result.remarks.some(({ isDifference }) => isDifference),
  };
}

function fetched<Value>(fetching: Promise<Value>): Promise<Fetched<Value>> {
  return fetching.catch((error) => (error instanceof EvidenceError ? error : Promise.reject(error)));
}

function faultText(name: string, { fault, message }: EvidenceError): string {
  return `The ${name} is ${fault.replace("-", " ")}. ${message}`;
}
