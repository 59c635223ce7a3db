import type { Ledger } from "../audit/history/ledger.js";
import type { DisputeRecord, VerificationRecord } from "../audit/history/records.js";
import { partyName } from "../audit/history/timeline.js";
import { disputeRecord, verificationRecord } from "../audit/history/to-records.js";
import type { Request } from "../chain/reads/requests.js";
import { readSettlement, type Settlement } from "../chain/reads/settlement.js";
import { withSequels } from "../indexer/requests.js";
import { visible } from "../text.js";
import { actorLink, oracleLink, transactionLink } from "./links.js";
import type { VerificationView } from "./model.js";
import { entries, findingEntries, linked, plainWords, VOID_WORDS, withShortAddresses } from "./wording.js";

/** What the chain alone says of a request. It is shown at once, while the evidence is being drawn. */
export async function readVerificationView(ledger: Ledger, request: Request): Promise<VerificationView> {
  const settlement = request.outcome === undefined ? undefined : await readSettlement(ledger.client, request);
  const [whole] = await withSequels(ledger.client, [request], ledger.at);
  const record = verificationRecord(ledger, whole);
  const dispute = whole.refutation && disputeRecord(ledger, whole, whole.refutation);
  return {
    standing: record.outcome,
    ...plainWords(record.outcome, record.reasons),
    ...(record.ruling === "void" && VOID_WORDS),
    notes: notesOn(record, settlement, dispute).map(withShortAddresses),
    record: [
      ...(settlement ? findingEntries(settlement.report) : []),
      ...entries({ Request: request.id }),
      ...linked(
        { Requester: request.requester, Scanner: request.scanner, Refuter: dispute?.refuter.address },
        actorLink,
      ),
      ...linked({ Oracles: settlement?.signatures.map(({ signer }) => signer).join("\n") }, oracleLink),
      ...linked({ Transaction: settlement?.transaction }, transactionLink),
      ...linked(
        { "Scan commitment": request.commitment, "Scan CID": visible(request.scanCid) },
        () => `api/stones/${request.stoneId}/verifications/${request.id}/evidence`,
      ),
    ],
  };
}

function notesOn(record: VerificationRecord, settlement?: Settlement, dispute?: DisputeRecord): string[] {
  const { scanner, disputable, disputableUntil } = record;
  const oracles = settlement?.signatures.length;
  return [
    `Asked for by ${partyName(record.requester)} on ${day(record.requestedAt)}.`,
    oracles && `Signed by ${oracles === 1 ? "one oracle" : `${oracles} oracles`}.`,
    scanner
      ? `Attested by ${partyName(scanner)}${scanner.revokedAt ? `, whose key was revoked on ${day(scanner.revokedAt)}` : ""}.`
      : "No scanner attested the scan, so nothing ties it to a physical stone.",
    record.ruling === "open" && "It is under appeal: the whole committee is measuring the scan again.",
    record.ruling === "upheld" && "A majority of the committee upheld it on appeal.",
    record.replaced &&
      `The first report said ${record.replaced.outcome}. A majority of the committee replaced it on appeal.`,
    record.discredited && "One of its oracles has since been slashed, so do not rely on it. Verify the stone again.",
    disputableUntil &&
      !record.discredited &&
      (disputable ? `Open to dispute until ${day(disputableUntil)}.` : "The time for disputes has passed."),
    dispute && `Overturned by ${partyName(dispute.refuter)} on ${day(dispute.time)}.`,
  ].filter((sentence): sentence is string => Boolean(sentence));
}

function day(time: string): string {
  return `${new Date(time).toLocaleString("en-GB", { dateStyle: "long", timeStyle: "short", timeZone: "UTC" })} UTC`;
}
