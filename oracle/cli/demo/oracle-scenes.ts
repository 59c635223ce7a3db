import { formatEther } from "ethers";
import { storeScan } from "../../actor/stored-scan.js";
import { offerStone } from "../../chain/actions/offer-stone.js";
import type { Refutation } from "../../chain/actions/refute-report.js";
import { submitReport } from "../../chain/actions/submit-report.js";
import { takeStone } from "../../chain/actions/take-stone.js";
import { readCommittee } from "../../chain/reads/committee.js";
import { readRequest } from "../../chain/reads/requests.js";
import { awaitReport } from "../../chain/verification/await-report.js";
import { submit } from "../../chain/verification/submit.js";
import { integerPose } from "../../evidence/exact.js";
import type { Report } from "../../evidence/report.js";
import { pointsOf } from "../../evidence/scan.js";
import { align } from "../../matcher/align.js";
import { devWallet } from "../../settings/dev-accounts.js";
import { scaled } from "../../simulation/alter.js";
import { COPY_SCALE } from "./fraud-scenes.js";
import type { Precedent } from "./honest-scenes.js";
import { type DemoStone, recordOf, SCANNER, type Story, scanOf, take, verify } from "./story.js";

export async function oneBadOracle(story: Story, stone: DemoStone, precedent: Precedent): Promise<void> {
  const { narrator, stage } = story;
  narrator.scene(
    "One oracle lies",
    "A week passes, and the reports so far become final. Each oracle fetches a scan and matches it by itself. Honest " +
      "ones reach the same report to the last bit, and a report counts only when two of the three have signed it.",
  );
  await stage.passDisputeWindow();
  // The honest nodes are held back, so that the lie is on the chain before they answer.
  await stage.stopOracles(1, 2, 3);
  const { submission, lie } = await sendCopy(story, stone, precedent);
  await submitReport(await stage.oracle(3), { report: lie });
  const { status } = await readRequest(stage.cast.admin, lie.requestId);
  narrator.step("The copy is scanned again. Oracle 3 is bribed, answers first and signs an accept.", "pending", status);
  await stage.startOracles(1, 2);
  const { report, signatures } = await awaitReport(stage.cast.retailer, submission);
  narrator.step("Oracles 1 and 2 answer.", "rejected", report.outcome, recordOf(report, signatures.length));
}

/** Returns the number of the request that was overturned. */
export async function lyingQuorum(story: Story, stone: DemoStone, precedent: Precedent): Promise<number> {
  const { narrator, stage } = story;
  const { retailer } = stage.cast;
  narrator.scene(
    "A whole quorum lies",
    "An accept claims that the scan lies in a thin shell about the reference. One point outside that shell proves it " +
      "false, and the contract can check one point. Every oracle has posted a bond on that, and anyone may watch.",
  );
  await stage.stopOracles(1, 2);
  const { submission, lie } = await sendCopy(story, stone, precedent);
  for (const number of [2, 3]) await submitReport(await stage.oracle(number), { report: lie });
  const { report } = await awaitReport(retailer, submission);
  narrator.step("Oracle 2 is bribed as well, and both sign an accept for the copy.", "accepted", report.outcome);

  const { point, rewardWei } = await stage.watch<Refutation>((onRefuted) => ({ onRefuted }));
  const { status } = await readRequest(retailer, lie.requestId);
  narrator.step(
    `A watcher checks the report, and shows the contract point ${point} of the scan.`,
    "overturned",
    status,
  );
  const slashed = (await readCommittee(retailer)).oracles.filter(({ active, bondWei }) => !active && bondWei === 0n);
  const liars = [2, 3].map((number) => devWallet(`oracle${number}`).address);
  const result = slashed.map(({ address }) => address).join() === liars.join() ? "slashed" : "not slashed";
  narrator.step(
    `Both lose their seats and their bonds. The watcher earns ${formatEther(rewardWei)} ETH of them.`,
    "slashed",
    result,
  );
  const taking = takeStone(retailer, { stoneId: stone.id, requestId: lie.requestId });
  await narrator.refused("The shop is asked to take the copy on that report.", "RequestNotAccepted", taking);
  return lie.requestId;
}

export async function silentOracle(story: Story, stone: DemoStone): Promise<void> {
  const { narrator, stage } = story;
  const { dealer, retailer } = stage.cast;
  narrator.scene(
    "The real stone arrives",
    "The dealer offers the stone again. One of the three oracles that are left has gone silent, which changes nothing.",
  );
  await stage.stopOracles(5);
  await offerStone(dealer, { stoneId: stone.id, receiver: retailer.signer.address });
  const scan = scanOf(story, stone.reference.polytope);
  await verify(story, { text: "The shop scans the real stone.", by: retailer, stone, scan, expected: "accepted" });
  await take(story, "The shop takes custody.", retailer, stone);
}

/** Requests a verification of the larger copy, and forges an accept for it with the radii of an honest report. */
async function sendCopy(story: Story, stone: DemoStone, precedent: Precedent) {
  const { retailer } = story.stage.cast;
  const { polytope } = stone.reference;
  const scan = scanOf(story, scaled(polytope, COPY_SCALE));
  const submission = await submit(retailer, {
    stoneId: stone.id,
    scanner: SCANNER,
    ...(await storeScan(retailer.store, scan)),
  });
  const { id: requestId, subject } = await readRequest(retailer, submission.requestId);
  const lie: Report = {
    ...precedent.report,
    requestId,
    subject,
    pose: integerPose(align(polytope, pointsOf(scan))),
    dropped: [],
  };
  return { submission, lie };
}
