import type { AtBlock, ReadClient } from "../chain/client.js";
import { type Appeal, readLatestAppeal } from "../chain/reads/appeals.js";
import { inBatches } from "../chain/reads/batches.js";
import { readableBlock } from "../chain/reads/blocks.js";
import { readCut } from "../chain/reads/lineage.js";
import { isStandingAccept, type Request, readRequestsOf } from "../chain/reads/requests.js";
import { missingLogs, readAppealedSettlement, readSettlement, type Settlement } from "../chain/reads/settlement.js";
import { isDiscredited } from "../chain/reads/standings.js";
import { readStone, type Stone } from "../chain/reads/stones.js";
import { explainFailure } from "../chain/reverts.js";
import { readAlerts } from "../indexer/alerts.js";
import type { Case, CaseSettlement, Dossier, DossierCut } from "./dossier.js";

/** But for the repeats, it needs only the present state and the logs of single blocks, so any node can serve it. */
export async function readDossier(client: ReadClient, stoneId: number): Promise<Dossier> {
  const { confirmed, ...at } = await readableBlock(client);
  const { id, label, parentId, weightUg, referenceHash, referenceCid, policy } = await readStone(client, stoneId, at);
  const requests = (await readRequestsOf(client, stoneId, at)).filter(
    ({ requestedBlock }) => requestedBlock <= confirmed,
  );
  const leftAt = departures(client, at);
  const cases = await inBatches(
    requests,
    async (request): Promise<Case> => ({
      request: request.id,
      commitment: request.commitment,
      scanCid: request.scanCid,
      attestation: await readAttestation(client, request),
      ...((request.closedBlock ?? 0) > confirmed
        ? { status: "pending" }
        : await readEnding(client, request, leftAt, at)),
    }),
  );
  const cuts = await readCuts(client, parentId, at);
  const { chainId, registry } = client.deployment;
  const stone = { id, label, parentId, weightUg, referenceHash, referenceCid, policy };
  return { chainId, registry, block: confirmed, stone, alerts: await readAlerts(client, stoneId), cuts, cases };
}

async function readCuts(client: ReadClient, parentId: number | undefined, at: AtBlock): Promise<DossierCut[]> {
  if (parentId === undefined) return [];
  const { parent, children } = await readCut(client, parentId, at);
  const shapeOf = ({ id, weightUg, referenceHash, referenceCid }: Stone) => ({
    id,
    weightUg,
    referenceHash,
    referenceCid,
  });
  const cut = {
    parent: { ...shapeOf(parent), parentId: parent.parentId },
    children: children.map((child) => ({
      ...shapeOf(child),
      lineage: child.lineage ?? "declared",
      placement: child.placement,
    })),
  };
  return [cut, ...(await readCuts(client, parent.parentId, at))];
}

async function readAttestation(
  { contracts: { registry } }: ReadClient,
  request: Request,
): Promise<Case["attestation"]> {
  if (request.scanner === undefined) return undefined;
  const block = request.requestedBlock;
  const [{ args }] = await someLogs(
    request.id,
    registry.queryFilter(registry.filters.ScanAttested(request.id), block, block),
  );
  return { signer: request.scanner, signature: args.signature, challenge: args.challenge };
}

async function readEnding(
  client: ReadClient,
  request: Request,
  leftAt: Departures,
  at: AtBlock,
): Promise<Pick<Case, "status" | "settlement" | "appeal" | "discredited">> {
  const { id, status, outcome, reasons, width, reportDigest: digest, closedBlock = 0, closedAt = 0 } = request;
  if (outcome === undefined) return { status };
  const recorded = { outcome, reasons, width, digest };
  const settled = { block: closedBlock, time: closedAt, place: -1 };
  const settlement = {
    recorded,
    ...(await withQuorum(client, await readSettlement(client, request), settled, leftAt)),
  };
  const appeal = await readLatestAppeal(client, id, at);
  const replaced = appeal?.ruling === "replaced" ? await readReplaced(client, appeal, leftAt) : undefined;
  const discredited = (isStandingAccept(request) && (await isDiscredited(client, id, at))) || undefined;
  return { status, settlement, appeal: appeal && { ruling: appeal.ruling, replaced }, discredited };
}

async function readReplaced(client: ReadClient, appeal: Appeal, leftAt: Departures): Promise<CaseSettlement> {
  const first = await readAppealedSettlement(client, appeal);
  const { outcome, reasons, reportDigest: digest, settledBlock: block } = appeal;
  const time = (await client.provider.getBlock(block))?.timestamp ?? 0;
  const recorded = { outcome, reasons, width: first.report.width, digest };
  return { recorded, ...(await withQuorum(client, first, { block, time, place: 0 }, leftAt)) };
}

/** One block may both settle a request and replace its report. `place` says which of the two is meant. */
async function withQuorum(
  { contracts: { registry } }: ReadClient,
  { report, signatures, transaction }: Settlement,
  { block, time, place }: { block: number; time: number; place: number },
  leftAt: Departures,
): Promise<Omit<CaseSettlement, "recorded">> {
  const id = report.requestId;
  const logs = await someLogs(id, registry.queryFilter(registry.filters.RequestSettled(id), block, block));
  const signers = signatures.map(({ signer }) => signer);
  const left = await Promise.all(signers.map(leftAt));
  return {
    report,
    signatures: [...signatures],
    quorum: Number(logs.at(place)?.args.quorum),
    seated: signers.filter((_, each) => left[each] >= time),
    transaction,
  };
}

type Departures = (oracle: string) => Promise<number>;

/** When an account last left the committee: infinity while it sits, and before 1970 if it never did. */
function departures({ contracts: { committee } }: ReadClient, at: AtBlock): Departures {
  const known = new Map<string, Promise<number>>();
  async function read(oracle: string): Promise<number> {
    const { active, liableUntil } = await committee.oracleOf(oracle, at);
    return active ? Infinity : Number(liableUntil - (await committee.disputeWindow(at)));
  }
  return (oracle) => {
    const answer = known.get(oracle) ?? read(oracle);
    known.set(oracle, answer);
    return answer;
  };
}

async function someLogs<Log>(requestId: number, query: Promise<Log[]>): Promise<Log[]> {
  const logs = await query.catch((error) => Promise.reject(explainFailure(error)));
  if (logs.length === 0) throw missingLogs(requestId);
  return logs;
}
