import { basename } from "node:path";
import type { ReadClient } from "../../../chain/client.js";
import { identifyScan } from "../../../indexer/identify.js";
import { isSure } from "../../../lookup/compare.js";
import { checkFiles } from "../../../offline/check-files.js";
import { capitalised, counted, quoted } from "../../../text.js";
import { RELATION_WORDS } from "../../../wording/matches.js";
import { stoneLink } from "../../links.js";
import { reportFileOf } from "../../report-file.js";
import { type Bench, statedPolicy } from "../bench.js";
import type { TaskResult } from "../model.js";
import type { OrderOf } from "../order.js";

export async function check(order: OrderOf<"check">, bench: Bench): Promise<TaskResult> {
  const [reference, scan] = [bench.path("reference"), bench.path("scan")];
  bench.say("Laying the scan on the reference…");
  const checked = await checkFiles(reference, scan, {
    reference: { ...bench.referenceOptions(order), units: order.referenceUnits },
    scan: bench.scanOptions(order),
    policy: statedPolicy(order),
  });
  const file = reportFileOf({ ...checked, referenceName: basename(reference), scanName: basename(scan) });
  return { headline: file.verification.headline, check: file };
}

export async function identify(client: ReadClient, order: OrderOf<"identify">, bench: Bench): Promise<TaskResult> {
  bench.say("Searching the register…");
  const { matches, caveats, searched, complete } = await identifyScan(client, bench.path("scan"), {
    read: bench.scanOptions(order),
  });
  bench.warn(...caveats);
  const told = matches.map(
    ({ relation, id, label }) => `${RELATION_WORDS[relation]} stone ${id}${label && ` ${quoted(label)}`}`,
  );
  const theft = matches.find(({ stolen }) => stolen);
  const none = complete
    ? "No registered stone matches this scan."
    : "No match was found, but the search was not complete.";
  return {
    headline: matches.length > 0 ? `It is ${told[0]}.` : none,
    alarm: theft && `Stone ${theft.id} is reported stolen.`,
    sentences: [`The scan was held against ${counted(searched, "registered stone")}. Nothing was put on record.`],
    rows: matches.map((match, at) => ({
      standing: isSure(match) ? null : "inconclusive",
      link: { text: capitalised(told[at]), href: stoneLink(match.id) },
      text: match.explanation.join(" "),
    })),
  };
}
