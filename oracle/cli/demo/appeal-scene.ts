import { storeScan } from "../../actor/stored-scan.js";
import { admitOracle } from "../../chain/actions/admit-oracle.js";
import { submitReport } from "../../chain/actions/submit-report.js";
import type { Appeal } from "../../chain/reads/appeals.js";
import { readCustody } from "../../chain/reads/custody.js";
import { readRequest } from "../../chain/reads/requests.js";
import { awaitReport } from "../../chain/verification/await-report.js";
import { submit } from "../../chain/verification/submit.js";
import { FacetproofError } from "../../errors.js";
import { breaksPolicy, findRefutation } from "../../evidence/exact.js";
import type { Report } from "../../evidence/report.js";
import { devWallet } from "../../settings/dev-accounts.js";
import { perturb } from "../../simulation/alter.js";
import { assess } from "../../verdict/assess.js";
import { CUTTING_ERROR } from "./honest-scenes.js";
import { type DemoStone, SCANNER, type Story, scanOf, take } from "./story.js";

const HONEST = [1, 4, 5];
const BRIBED = [6, 7];
const PARCEL = 20;

/** Returns the number of the request whose report was replaced. */
export async function passedTwin(story: Story, stone: DemoStone): Promise<number> {
  const { narrator, stage } = story;
  const { admin, dealer, retailer } = stage.cast;
  narrator.scene(
    "A lie that no point shows",
    "The administrator seats four new oracles, which makes five, and two still make a quorum. A close twin fits inside " +
      "the shell, and only its facets give it away. Against such a lie anyone may appeal to the whole committee.",
  );
  for (const number of [4, 5, ...BRIBED])
    await admitOracle(admin, { address: devWallet(`oracle${number}`).address, payBond: true });
  const { scan, finding } = closeTwin(story, stone);
  const submission = await submit(retailer, {
    stoneId: stone.id,
    scanner: SCANNER,
    ...(await storeScan(retailer.store, scan)),
  });
  const { id: requestId, subject } = await readRequest(retailer, submission.requestId);
  const lie: Report = { ...finding, requestId, subject, outcome: "accepted", reasons: 0 };
  for (const number of BRIBED) await submitReport(await stage.oracle(number), { report: lie });
  const { report } = await awaitReport(retailer, submission);
  const outside = findRefutation(stone.reference, scan, report)
    ? "One point refutes it."
    : "No point lies outside their shell.";
  narrator.step(
    "Oracles 6 and 7 are bribed, and pass a twin with its true radii.",
    "accepted",
    report.outcome,
    outside,
  );
  await take(story, "The shop takes the twin.", retailer, stone);

  await stage.startOracles(...HONEST);
  const appeal = await stage.watch<Appeal>((onRuling) => ({ onRuling }));
  const { outcome } = await readRequest(retailer, requestId);
  narrator.step(
    "The watcher replays the report, gets another, and appeals. Oracles 1, 4 and 5 measure the scan again.",
    "overturned",
    appeal.ruling === "replaced" ? "overturned" : appeal.ruling,
    `Request ${requestId} is now ${outcome}, by a majority of all seats.`,
  );
  narrator.step(
    "Oracles 6 and 7 lose their seats and their bonds.",
    "slashed",
    appeal.slashed ? "slashed" : "not slashed",
  );
  const { holder } = await readCustody(retailer, stone.id);
  narrator.step(
    "The hand-over is undone, and the stone is the dealer's again.",
    "returned",
    holder === dealer.signer.address ? "returned" : "kept",
  );
  return requestId;
}

/** The contract itself refuses an accept whose radii break the policy, so the swapper picks a twin within them. */
function closeTwin(story: Story, { reference, policy }: DemoStone) {
  for (let tried = 0; tried < PARCEL; tried++) {
    const scan = scanOf(story, perturb(reference.polytope, story.random, CUTTING_ERROR));
    const { finding } = assess(reference, scan, policy);
    if (finding.outcome === "rejected" && !breaksPolicy(finding, policy, scan.count)) return { scan, finding };
  }
  throw new FacetproofError(`The demo went wrong: none of ${PARCEL} twins is rejected by its facets alone.`);
}
