import { formatEther } from "ethers";
import type { Ledger } from "../audit/history/ledger.js";
import { partyName } from "../audit/history/timeline.js";
import { inBatches } from "../chain/reads/batches.js";
import { readCommittee } from "../chain/reads/committee.js";
import { readRequest, standingOf } from "../chain/reads/requests.js";
import { readSettlement } from "../chain/reads/settlement.js";
import { explainFailure } from "../chain/reverts.js";
import { timeText } from "../chain/wording.js";
import { withIndex } from "../indexer/open.js";
import { capitalised, visible } from "../text.js";
import { decodeCall } from "./call-entries.js";
import { NotFoundError } from "./http.js";
import { actorLink } from "./links.js";
import type { Entry, OracleView, Parties } from "./model.js";
import { entries, linked } from "./wording.js";

/** An oracle's page looks this far back, as a report names its signers only in the logs. */
const LATEST_REPORTS = 50;

export async function readParties({ client, at, actors, scanners }: Ledger): Promise<Parties> {
  const { quorum, oracles } = await readCommittee(client, at);
  return {
    quorum,
    actors: actors.map(({ address, name, roles }) => ({
      address,
      name: visible(name),
      standing: capitalised(roles.join(", ") || "no role"),
    })),
    oracles: oracles.map(({ address, active, bondWei, liableUntil }, seat) => ({
      address,
      name: `Oracle ${seat + 1}`,
      standing:
        `${active ? "Seated" : "No longer seated"}, with a bond of ${formatEther(bondWei)} ether` +
        (liableUntil && bondWei > 0n ? `, liable until ${timeText(liableUntil)}` : ""),
    })),
    scanners: Array.from(scanners.values(), ({ address, name, enrolledAt, revokedAt }) => ({
      address,
      name: visible(name),
      standing: `Scanner, enrolled ${timeText(enrolledAt)}${revokedAt ? `, revoked ${timeText(revokedAt)}` : ""}`,
    })),
  };
}

export async function readOracleView(ledger: Ledger, address: string): Promise<OracleView> {
  const { client, at } = ledger;
  const ids = await withIndex(client, async ({ db }) =>
    db.numbers(
      "select distinct request from events where name = 'ReportSigned' and +block <= ? order by request desc limit ?",
      at.blockTag,
      LATEST_REPORTS,
    ),
  );
  const requests = await inBatches(ids, (id) => readRequest(client, id, at));
  const settled = requests.filter(({ outcome }) => outcome !== undefined);
  const settlements = await inBatches(settled, (request) => readSettlement(client, request));
  const signed = settled.filter((_, place) => settlements[place].signatures.some(({ signer }) => signer === address));
  return {
    looked: settled.length,
    steps: signed.map((request) => ({
      time: new Date(1000 * (request.closedAt ?? request.requestedAt)).toISOString(),
      stone: request.stoneId,
      label: "",
      title: `Verification ${request.id} ${standingOf(request)}`,
      detail: `for ${partyName(ledger.partyAt(request.requester))}`,
      request: request.id,
      standing: standingOf(request),
      children: [],
    })),
  };
}

export async function readTransactionView({ client: { provider, contracts } }: Ledger, hash: string): Promise<Entry[]> {
  const [transaction, receipt] = await Promise.all([
    provider.getTransaction(hash),
    provider.getTransactionReceipt(hash),
  ]).catch((error) => Promise.reject(explainFailure(error)));
  const call = transaction && decodeCall(contracts, transaction);
  if (!transaction || !call) throw new NotFoundError("This registry has no transaction with that hash.");
  const block = await receipt?.getBlock();
  return [
    ...entries({
      Status: receipt ? (receipt.status === 1 ? "Done" : "Refused by the contract") : "Waiting for a block",
      Block: block?.number,
      Time: block && timeText(block.timestamp),
      "Gas used": receipt?.gasUsed.toString(),
    }),
    ...linked({ From: transaction.from }, actorLink),
    ...call.entries,
  ];
}
