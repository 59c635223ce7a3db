import { cutStone } from "../../actor/cut-stone.js";
import { registerStone } from "../../actor/register-stone.js";
import { verifyScan } from "../../actor/verify-scan.js";
import { offerStone } from "../../chain/actions/offer-stone.js";
import { readStone } from "../../chain/reads/stones.js";
import { caratText } from "../../chain/wording.js";
import { weightUgOf } from "../../evidence/reference.js";
import type { Report } from "../../evidence/report.js";
import type { CanonicalScan } from "../../evidence/scan.js";
import { perturb } from "../../simulation/alter.js";
import { roundBrilliant } from "../../simulation/cuts.js";
import { roughStone } from "../../simulation/shapes.js";
import { FIRMS } from "./stage.js";
import { type DemoStone, newStone, type Story, scanOf, take, verify } from "./story.js";

/** How far each facet of a stone lies from its design. It is what makes the stone one of a kind. */
export const CUTTING_ERROR = { degrees: 0.07, shiftMm: 0.003 };

/** An accepted scan and its report, which the cheats of later scenes make use of. */
export interface Precedent {
  readonly scan: CanonicalScan;
  readonly report: Report;
}

export async function atTheMine(story: Story): Promise<DemoStone> {
  const { narrator, stage, random } = story;
  const { miner, cutter } = stage.cast;
  narrator.scene(
    "At the mine",
    "A stone is known by its shape. The miner puts the hash of that shape, the stone's reference, on the chain. " +
      "From then on the stone changes hands only when a fresh scan matches it.",
  );
  const declared = newStone(roughStone(random), "Rough 114");
  const rough = { ...declared, ...(await registerStone(miner, { ...declared, origin: FIRMS.miner.name })) };
  const { weightUg, registrar } = await readStone(miner, rough.id);
  const result = registrar === miner.signer.address ? "registered" : "unknown";
  narrator.step(
    `${FIRMS.miner.name} registers a rough of ${caratText(weightUg)} as stone ${rough.id}.`,
    "registered",
    result,
  );

  await offerStone(miner, { stoneId: rough.id, receiver: cutter.signer.address });
  const text = `The mine offers it to ${FIRMS.cutter.name}, who scan it on arrival.`;
  await verify(story, {
    text,
    by: cutter,
    stone: rough,
    scan: scanOf(story, rough.reference.polytope),
    expected: "accepted",
  });
  await take(story, "The cutters take custody.", cutter, rough);
  return rough;
}

export async function atTheCutters({ narrator, stage, random }: Story, rough: DemoStone): Promise<DemoStone> {
  const { cutter } = stage.cast;
  narrator.scene(
    "Cutting",
    "Cutting retires the rough and registers what was cut from it, so a polished stone leads back to its mine. " +
      "That must not become a way to slip in stones from elsewhere.",
  );
  const declared = newStone(perturb(roundBrilliant(), random, CUTTING_ERROR), "Brilliant 114 A");
  const weightUg = weightUgOf(declared.reference);
  const tooMany = Math.floor(weightUgOf(rough.reference) / weightUg) + 1;
  await narrator.refused(
    `The cutters declare ${tooMany} brilliants of ${caratText(weightUg)}, which is more than the rough weighed.`,
    "ChildrenTooHeavy",
    cutStone(cutter, { stoneId: rough.id, children: Array(tooMany).fill(declared) }),
  );
  const [id] = (await cutStone(cutter, { stoneId: rough.id, children: [declared] })).childIds;
  const { parentId } = await readStone(cutter, id);
  narrator.step(
    `They declare the one that they did cut. It is stone ${id}.`,
    "cut",
    parentId === rough.id ? "cut" : "no lineage",
  );
  return { ...declared, id };
}

export async function honestHandOver(story: Story, stone: DemoStone): Promise<Precedent> {
  const { narrator, stage } = story;
  const { cutter, dealer } = stage.cast;
  narrator.scene(
    "An honest hand-over",
    `The cutters offer the brilliant to ${FIRMS.dealer.name}. Its reference is public, so anyone could compute a ` +
      "perfect scan. This stone's policy therefore takes only scans that an enrolled scanner has signed, together " +
      "with a fresh challenge from the chain.",
  );
  await offerStone(cutter, { stoneId: stone.id, receiver: dealer.signer.address });
  const scan = scanOf(story, stone.reference.polytope);
  const unattested = verifyScan(dealer, { stoneId: stone.id, scan });
  await narrator.refused("The dealer sends a scan with no scanner's signature.", "AttestationRequired", unattested);
  const { report } = await verify(story, {
    text: "The dealer sends it attested.",
    by: dealer,
    stone,
    scan,
    expected: "accepted",
  });
  await take(story, "The dealer takes custody.", dealer, stone);
  return { scan, report };
}
