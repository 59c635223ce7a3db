import { RepeatError, screenStone } from "../../actor/screen-stone.js";
import { verifyScan } from "../../actor/verify-scan.js";
import { offerStone } from "../../chain/actions/offer-stone.js";
import { setStolen } from "../../chain/actions/set-stolen.js";
import { takeStone } from "../../chain/actions/take-stone.js";
import { readCustody } from "../../chain/reads/custody.js";
import { seededRandom } from "../../geometry/random.js";
import { perturb, scaled } from "../../simulation/alter.js";
import { roundBrilliant } from "../../simulation/cuts.js";
import { withNewCrown } from "../../simulation/recut.js";
import { CUTTING_ERROR, type Precedent } from "./honest-scenes.js";
import { FIRMS } from "./stage.js";
import { type DemoStone, newStone, SCANNER, type Story, scanOf, verify } from "./story.js";

export const COPY_SCALE = 1.03;

export async function theft(story: Story, stone: DemoStone): Promise<void> {
  const { narrator, stage } = story;
  const { id: stoneId } = stone;
  const { dealer, retailer, admin } = stage.cast;
  narrator.scene(
    "A theft",
    "The dealer's bag goes missing, with the stone in it and a laptop that can sign for the dealer.",
  );
  const flag = async () => ((await readCustody(admin, stoneId)).flaggedBy ? "flagged" : "cleared");
  await setStolen(admin, { stoneId, stolen: true });
  narrator.step("The registry's administrator flags the stone as stolen.", "flagged", await flag());
  const offer = offerStone(dealer, { stoneId, receiver: retailer.signer.address });
  await narrator.refused("The thief offers the stone to a shop.", "StoneStolen", offer);
  await narrator.refused(
    "The thief tries to clear the flag.",
    "NotFlagger",
    setStolen(dealer, { stoneId, stolen: false }),
  );
  await disguise(story, stone);
  await setStolen(admin, { stoneId, stolen: false });
  narrator.step("The bag is recovered, and the administrator clears the flag.", "cleared", await flag());
}

async function disguise({ narrator, stage }: Story, { reference }: DemoStone): Promise<void> {
  const recut = newStone(withNewCrown(reference.polytope, seededRandom(1)), "A stone with no past");
  const [result, ...details] = await screenStone(stage.cast.miner, recut).then(
    () => ["allowed"],
    (error) => (error instanceof RepeatError && error.stolen ? ["refused", error.message] : Promise.reject(error)),
  );
  const step =
    "Suppose that the thief gives the stone a new crown and girdle, and offers it for registration as a new stone.";
  narrator.step(step, "refused", result, ...details);
}

export async function swaps(story: Story, stone: DemoStone, precedent: Precedent): Promise<void> {
  const { narrator, stage, random } = story;
  const { dealer, retailer } = stage.cast;
  narrator.scene(
    "Swaps",
    `The dealer offers the stone to ${FIRMS.retailer.name}, but on the way someone swaps it. No two stones are cut ` +
      "quite alike: their facets differ by a few micrometres, and a scan shows it.",
  );
  await offerStone(dealer, { stoneId: stone.id, receiver: retailer.signer.address });
  const trial = { by: retailer, stone, expected: "rejected" } as const;
  const twin = perturb(roundBrilliant(), random, CUTTING_ERROR);
  await verify(story, {
    ...trial,
    text: "The shop scans a twin, cut to the same design and size.",
    scan: scanOf(story, twin),
  });
  const copy = scaled(stone.reference.polytope, COPY_SCALE);
  await verify(story, {
    ...trial,
    text: "The shop scans a perfect copy that is a little larger.",
    scan: scanOf(story, copy),
  });
  await narrator.refused(
    "The swapper sends the real stone's scan from the last hand-over again.",
    "ScanAlreadyAccepted",
    verifyScan(dealer, { stoneId: stone.id, scan: precedent.scan, scanner: SCANNER }),
  );
  await narrator.refused(
    "The shop is asked to take the stone on that old report.",
    "RequestBeforeOffer",
    takeStone(retailer, { stoneId: stone.id, requestId: precedent.report.requestId }),
  );
}
