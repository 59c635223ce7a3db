import { basename } from "node:path";
import { policyOptionsUnder } from "../../../actor/child-policy.js";
import { prepareCut, sendCut } from "../../../actor/cut-stone.js";
import type { NewStone } from "../../../actor/description.js";
import { checkPapers, registerStone } from "../../../actor/register-stone.js";
import { screenStone } from "../../../actor/screen-stone.js";
import { loadStone } from "../../../actor/stone-file.js";
import type { ActingClient } from "../../../chain/client.js";
import { readStone } from "../../../chain/reads/stones.js";
import { caratText } from "../../../chain/wording.js";
import { weightUgOf } from "../../../evidence/reference.js";
import { papersText } from "../../../indexer/wording.js";
import { namesOfFiles } from "../../../offline/contains-files.js";
import { capitalised, counted, visible } from "../../../text.js";
import { formLink, stoneLink } from "../../links.js";
import { measurementsText, proportionsOf } from "../../proportions.js";
import { referenceScene } from "../../scene.js";
import { entries } from "../../wording.js";
import { type Bench, statedPolicy } from "../bench.js";
import type { TaskResult } from "../model.js";
import type { OrderOf } from "../order.js";
import { seeStone, stoneFact } from "./facts.js";

export async function register(client: ActingClient, order: OrderOf<"register">, bench: Bench): Promise<TaskResult> {
  const { label, origin, laboratory = "", reportNumber, kpNumber, kpFrom = "", kpTo = "", requireAttestation } = order;
  const papers = {
    ...(reportNumber && { gradingReport: { laboratory, number: reportNumber } }),
    ...(kpNumber && { kimberley: { number: kpNumber, from: kpFrom, to: kpTo } }),
  };
  checkPapers(client, papers);
  bench.say("Reading the stone…");
  const options = { read: bench.referenceOptions(order), policy: { ...statedPolicy(order), requireAttestation } };
  const stone = { ...(await loadStone(bench.path("reference"), options)), ...papers };
  bench.state(
    entries({
      Name: visible(label) || "None",
      Stone: sizeOf(stone),
      "Declared origin": visible(origin) || "None",
      Papers: papersText(papers).join("\n") || null,
      Scans: requireAttestation ? "Only from enrolled scanners" : null,
      Cuts: order.requireProof ? "Each must be proven to fit" : null,
    }),
  );
  bench.say("Searching the register for it…");
  bench.warn(...(await screenStone(client, stone)).warnings);
  const { id } = await registerStone(client, { ...stone, label, origin, proofRequired: order.requireProof });
  const links = [seeStone(id), { text: "Offer it", href: formLink("offer", { stone: id }) }];
  return { headline: `Registered stone ${id}.`, links };
}

export async function cut(client: ActingClient, order: OrderOf<"cut">, bench: Bench): Promise<TaskResult> {
  const { stone: stoneId, allowDeclared } = order;
  const paths = bench.paths("reference");
  const labels = new Map(Object.entries(order.labels));
  const parent = await readStone(client, stoneId);
  bench.state([await stoneFact(client, stoneId)]);
  const options = {
    read: bench.referenceOptions(order),
    policy: { ...policyOptionsUnder(parent.policy), ...statedPolicy(order) },
  };
  const children: NewStone[] = [];
  for (const path of paths) {
    bench.say(`Reading ${visible(path)}…`);
    const child = { ...(await loadStone(path, options)), label: labels.get(basename(path)) };
    children.push(child);
    bench.state([{ name: `New stone ${children.length}`, value: `${visible(child.label ?? path)}: ${sizeOf(child)}` }]);
  }
  bench.say("Placing the new stones inside the old one…");
  const prepared = await prepareCut(client, { stoneId, children, names: namesOfFiles(paths), allowDeclared });
  bench.state(entries({ Lineage: capitalised(prepared.lineage), Fit: prepared.explanation.join(" ") }));
  bench.say("Searching the register for them…");
  for (const child of children) bench.warn(...(await screenStone(client, child, { parentId: stoneId })).warnings);
  const { childIds } = await sendCut(client, prepared);
  return {
    headline: `Retired stone ${stoneId}, and registered ${counted(childIds.length, "stone")}.`,
    rows: childIds.map((id, at) => ({
      standing: null,
      link: { text: `Stone ${id}`, href: stoneLink(id) },
      text: visible(children[at].label ?? paths[at]),
    })),
  };
}

function sizeOf({ reference }: NewStone): string {
  const proportions = proportionsOf(referenceScene(reference.polytope, reference.surface));
  const faces = reference.surface ? "with hollows" : counted(reference.polytope.facets.length, "facet");
  return `${caratText(weightUgOf(reference))}, ${measurementsText(proportions)}, ${faces}`;
}
