import { registerStone } from "../../actor/register-stone.js";
import { verifyScan } from "../../actor/verify-scan.js";
import { offerStone } from "../../chain/actions/offer-stone.js";
import { readStone } from "../../chain/reads/stones.js";
import { caratText } from "../../chain/wording.js";
import type { Report } from "../../evidence/report.js";
import type { CanonicalScan } from "../../evidence/scan.js";
import { hollowRough } from "../../simulation/rough.js";
import { FIRMS } from "./stage.js";
import { type DemoRough, type DemoStone, newStone, type Story, scanOf, take, verify } from "./story.js";

/** How far each facet of a stone lies from its design. It is what makes the stone one of a kind. */
export const CUTTING_ERROR = { degrees: 0.07, shiftMm: 0.003 };

const ROUGH = { radiusMm: 8, triangles: 2000 };

/** An accepted scan and its report, which the cheats of later scenes make use of. */
export interface Precedent {
  readonly scan: CanonicalScan;
  readonly report: Report;
}

export async function atTheMine(story: Story): Promise<DemoRough> {
  const { narrator, stage, random } = story;
  const { miner, cutter } = stage.cast;
  narrator.scene(
    "At the mine",
    "A stone is known by its shape, and a rough by its hollows too. The miner puts the hash of that shape, the stone's reference, on the chain. " +
      "From then on the stone changes hands only when a fresh scan matches it.",
  );
  const surface = hollowRough(random, ROUGH);
  const declared = newStone(surface, "Rough 114");
  const rough = { ...declared, surface, ...(await registerStone(miner, { ...declared, origin: FIRMS.miner.name })) };
  const { weightUg, registrar } = await readStone(miner, rough.id);
  const result = registrar === miner.signer.address ? "registered" : "unknown";
  narrator.step(
    `${FIRMS.miner.name} registers a hollow rough of ${caratText(weightUg)} as stone ${rough.id}.`,
    "registered",
    result,
  );

  await offerStone(miner, { stoneId: rough.id, receiver: cutter.signer.address });
  const trial = { by: cutter, stone: rough };
  await verify(story, {
    ...trial,
    text: `The mine offers it to ${FIRMS.cutter.name}. A courier brings them a copy with the same outline and no hollows.`,
    scan: scanOf(story, rough.reference.polytope),
    expected: "rejected",
  });
  await verify(story, {
    ...trial,
    text: "They scan the real one.",
    scan: scanOf(story, surface),
    expected: "accepted",
  });
  await take(story, "The cutters take custody.", cutter, rough);
  return rough;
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
