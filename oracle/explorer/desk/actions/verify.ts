import { basename } from "node:path";
import { type ManifestRow, readManifest } from "../../../actor/batch/manifest.js";
import { planRows } from "../../../actor/batch/plan.js";
import { type RowResult, verifyRows } from "../../../actor/batch/verify-rows.js";
import { loadScanOf } from "../../../actor/scan-file.js";
import { explainVerification } from "../../../actor/summary.js";
import { verifyScan } from "../../../actor/verify-scan.js";
import type { ActingClient } from "../../../chain/client.js";
import { isLocalChain } from "../../../chain/networks.js";
import { readCustody } from "../../../chain/reads/custody.js";
import { InputError } from "../../../errors.js";
import { readAlerts, readAlertsOfEach } from "../../../indexer/alerts.js";
import { devWallet } from "../../../settings/dev-accounts.js";
import { capitalised, counted, excerpt, grouped, visible } from "../../../text.js";
import { reasonsInWords } from "../../../wording/reasons.js";
import { formLink, stoneLink } from "../../links.js";
import type { Bench } from "../bench.js";
import type { Row, TaskResult } from "../model.js";
import type { OrderOf } from "../order.js";
import { seeStone, stoneFact } from "./facts.js";

export async function verify(client: ActingClient, order: OrderOf<"verify">, bench: Bench): Promise<TaskResult> {
  const { stone: stoneId } = order;
  const [path, scanner] = [bench.path("scan"), scannerOf(client, order)];
  bench.state([await stoneFact(client, stoneId)]);
  bench.say("Reading the scan…");
  const loaded = await loadScanOf(client, stoneId, path, bench.scanOptions(order));
  bench.state([{ name: "Scan", value: `${visible(path)}, ${grouped(loaded.scan.count)} points` }]);
  bench.warn(...(await readAlerts(client, stoneId)).warnings);
  const verification = await verifyScan(client, {
    stoneId,
    scan: loaded.scan,
    scanner,
    dataDir: client.data,
    onSubmitted: ({ requestId, resumed }) =>
      bench.say(
        `${resumed ? "This scan was sent already, as" : "Sent"} request ${requestId}. Waiting for the oracles…`,
      ),
  });
  const [headline] = explainVerification(verification, loaded);
  const { report, request, stolen, warnings } = verification;
  const { offer } = await readCustody(client, stoneId);
  const canTake = report.outcome === "accepted" && !stolen && offer?.receiver === client.signer.address;
  return {
    headline,
    alarm: stolen ? warnings[0] : undefined,
    verification: { stone: stoneId, request: request.id },
    links: [
      ...(canTake ? [{ text: "Take the stone", href: formLink("take", { stone: stoneId }) }] : []),
      seeStone(stoneId),
    ],
  };
}

export async function batch(client: ActingClient, order: OrderOf<"batch">, bench: Bench): Promise<TaskResult> {
  const scanner = scannerOf(client, order);
  const rows = amongDropped(await readManifest(bench.path("manifest")), bench.paths("scan"));
  const onChecked = (count: number) => bench.say(`Read ${count} of ${counted(rows.length, "scan")}…`);
  const planned = await planRows(client, rows, { read: bench.scanOptions(order), scanner, onChecked });
  const lines = planned.map(
    ({ stoneId, path, requestId }) => `Stone ${stoneId}: ${visible(path)}${requestId ? ", answered already" : ""}`,
  );
  bench.state([{ name: "Parcel", value: lines.join("\n") }]);
  let done = 0;
  const onResult = () => bench.say(`${++done} of ${rows.length} answered. Waiting for the oracles…`);
  const results = (await verifyRows(client, planned, { scanner, onResult })).map(rowOf);
  const alerts = await readAlertsOfEach(client, [...new Set(rows.map(({ stoneId }) => stoneId))]);
  bench.warn(...alerts.flatMap(({ warnings }) => warnings));
  const stolen = alerts.filter((each) => each.stolen).length;
  const count = (standing: Row["standing"]) => results.filter((row) => row.standing === standing).length;
  return {
    headline: `${count("accepted")} accepted, ${count("rejected")} rejected, ${count("inconclusive")} inconclusive, ${count(null)} without a report.`,
    alarm: stolen > 0 ? `This parcel holds ${counted(stolen, "stone")} reported stolen.` : undefined,
    rows: results,
  };
}

function scannerOf({ deployment }: ActingClient, { attest }: { attest: boolean }) {
  if (!attest) return undefined;
  if (isLocalChain(deployment)) return devWallet("scanner");
  throw new InputError(
    'The desk holds no scanner\'s key. Attest the scan where that is, with "facetproof verify --attest".',
  );
}

/** A manifest may name any path, so it is only ever a way to choose among the files that came with it. */
function amongDropped(rows: readonly ManifestRow[], dropped: readonly string[]): ManifestRow[] {
  const named = new Map<string, string>();
  return rows.map((row) => {
    const name = row.path.split(/[/\\]/).at(-1) ?? "";
    const path = dropped.find((each) => basename(each) === name);
    if (path === undefined) throw new InputError(`Line ${row.line} names ${excerpt(name)}. Drop that scan too.`);
    if ((named.get(name) ?? row.path) !== row.path)
      throw new InputError(`Line ${row.line} names a second file called ${excerpt(name)}. Rename one.`);
    named.set(name, row.path);
    return { ...row, path };
  });
}

function rowOf(result: RowResult): Row {
  const { stoneId, path } = result.row;
  const text = `Stone ${stoneId}, ${visible(path)}`;
  if ("error" in result)
    return { standing: null, link: { text, href: stoneLink(stoneId, result.requestId) }, text: result.error };
  const { report, request } = result.verification;
  const reasons = report.reasons === 0 ? "" : `: ${reasonsInWords(report.reasons).join(", ")}`;
  return {
    standing: report.outcome,
    link: { text, href: stoneLink(stoneId, request.id) },
    text: `${capitalised(report.outcome)}${reasons}${result.resumed ? ", on an earlier request" : ""}.`,
  };
}
