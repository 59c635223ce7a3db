import type { AtBlock, ReadClient } from "../chain/client.js";
import { confirmedBlock } from "../chain/reads/blocks.js";
import { type Request, readRequestsOf } from "../chain/reads/requests.js";
import { missingLogs, readSettlement } from "../chain/reads/settlement.js";
import { readStone } from "../chain/reads/stones.js";
import { explainFailure } from "../chain/reverts.js";
import { inBatches } from "./batches.js";
import type { Case, CaseSettlement, Dossier } from "./dossier.js";

/** Needs only the present state and the logs of single blocks, so any node can serve it. */
export async function readDossier(client: ReadClient, stoneId: number): Promise<Dossier> {
  const at = { blockTag: await confirmedBlock(client) };
  const { id, label, parentId, weightUg, referenceHash, referenceCid, policy } = await readStone(client, stoneId, at);
  const requests = await readRequestsOf(client, stoneId, at);
  const leftAt = departures(client, at);
  const cases = await inBatches(
    requests,
    async (request): Promise<Case> => ({
      request: request.id,
      status: request.status,
      commitment: request.commitment,
      scanCid: request.scanCid,
      attestation: await readAttestation(client, request),
      settlement: await readCaseSettlement(client, request, leftAt),
    }),
  );
  const { chainId, registry } = client.deployment;
  const stone = { id, label, parentId, weightUg, referenceHash, referenceCid, policy };
  return { chainId, registry, block: at.blockTag, stone, cases };
}

async function readAttestation(
  { contracts: { registry } }: ReadClient,
  request: Request,
): Promise<Case["attestation"]> {
  if (request.scanner === undefined) return undefined;
  const block = request.requestedBlock;
  const { args } = await firstLog(
    request,
    registry.queryFilter(registry.filters.ScanAttested(request.id), block, block),
  );
  return { signer: request.scanner, signature: args.signature, challenge: args.challenge };
}

async function readCaseSettlement(
  client: ReadClient,
  request: Request,
  leftAt: (oracle: string) => Promise<number>,
): Promise<CaseSettlement | undefined> {
  const { outcome, reasons, width, closedAt = 0, closedBlock: block } = request;
  if (outcome === undefined) return undefined;
  const { registry } = client.contracts;
  const { report, signatures, transaction } = await readSettlement(client, request);
  const { args } = await firstLog(
    request,
    registry.queryFilter(registry.filters.RequestSettled(request.id), block, block),
  );
  const signers = signatures.map(({ signer }) => signer);
  const left = await Promise.all(signers.map(leftAt));
  return {
    recorded: { outcome, reasons, width, digest: request.reportDigest },
    report,
    signatures: [...signatures],
    quorum: Number(args.quorum),
    seated: signers.filter((_, place) => left[place] >= closedAt),
    transaction,
  };
}

/** When an account last left the committee: infinity while it sits, and before 1970 if it never did. */
function departures({ contracts: { committee } }: ReadClient, at: AtBlock): (oracle: string) => Promise<number> {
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

async function firstLog<Log>(request: Request, query: Promise<Log[]>): Promise<Log> {
  const [log] = await query.catch((error) => Promise.reject(explainFailure(error)));
  if (log !== undefined) return log;
  throw missingLogs(request.id);
}
