import type { Signer } from "ethers";
import { cutStone } from "../../oracle/actor/cut-stone.js";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { storeScan } from "../../oracle/actor/stored-scan.js";
import { offerStone } from "../../oracle/chain/actions/offer-stone.js";
import { refuteReport } from "../../oracle/chain/actions/refute-report.js";
import { requestVerification } from "../../oracle/chain/actions/request-verification.js";
import { submitReport } from "../../oracle/chain/actions/submit-report.js";
import { takeStone } from "../../oracle/chain/actions/take-stone.js";
import type { Client } from "../../oracle/chain/client.js";
import { signReport } from "../../oracle/chain/signing.js";
import { findRefutation } from "../../oracle/evidence/exact.js";
import type { Policy } from "../../oracle/evidence/policy.js";
import { type CanonicalReference, canonicalReference, referenceHash } from "../../oracle/evidence/reference.js";
import type { Finding, Report } from "../../oracle/evidence/report.js";
import { type CanonicalScan, canonicalScan } from "../../oracle/evidence/scan.js";
import { subjectOf } from "../../oracle/evidence/signed.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { Polytope } from "../../oracle/geometry/types.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { perturb } from "../../oracle/simulation/alter.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { roughStone } from "../../oracle/simulation/shapes.js";
import { assess } from "../../oracle/verdict/assess.js";
import { policyFor } from "../../oracle/verdict/policy-rule.js";
import { EVERYDAY } from "../../oracle/verdict/rule.js";
import type { TestDeployment } from "./deployment.js";

const POINTS = 3000;

interface Registered {
  readonly id: number;
  readonly reference: CanonicalReference;
  readonly policy: Policy;
}

interface Asked {
  readonly stone: Registered;
  readonly requestId: number;
  readonly scan: CanonicalScan;
  readonly commitment: string;
  readonly scanCid: string;
}

/** Plays every part on a test deployment, with simulated stones and the verdicts that the matcher really gives. */
export class SupplyChain {
  readonly random = seededRandom(7);
  readonly admin: Client;
  readonly as: TestDeployment["as"];

  /** The deployment must seat three oracles, of which two make the quorum. */
  constructor({ admin, as }: TestDeployment) {
    this.admin = admin;
    this.as = as;
  }

  /** One of the stones that a cutter might make to a design: no two are quite alike. */
  cutTo(design: Polytope): Polytope {
    return perturb(design, this.random, { degrees: 0.05, shiftMm: 0.002 });
  }

  async register(shape: Polytope, { by = "admin", label = "", origin = "" } = {}): Promise<Registered> {
    const stone = described(shape);
    const { id } = await registerStone(await this.as(by), { ...stone, label, origin });
    return { id, ...stone };
  }

  async ask(
    stone: Registered,
    shape = stone.reference.polytope,
    { by = "admin", scanner }: Asking = {},
  ): Promise<Asked> {
    const pose = randomPose(this.random, 3);
    const scan = canonicalScan(simulateScan(shape, this.random, { count: POINTS, noiseMm: 0.0015, pose }));
    const stored = await storeScan(this.admin.store, scan);
    const { requestId } = await requestVerification(await this.as(by), { stoneId: stone.id, ...stored, scanner });
    return { stone, requestId, scan, ...stored };
  }

  /** Two oracles sign the true finding, or whatever `bend` makes of it. */
  async answer({ stone, requestId, scan, commitment }: Asked, bend = (finding: Finding) => finding): Promise<Report> {
    const { id: stoneId, reference, policy } = stone;
    const subject = subjectOf({ stoneId, referenceHash: referenceHash(reference), policy, commitment });
    const report = { ...bend(assess(reference, scan, policy).finding), requestId, subject };
    for (const oracle of ["oracle1", "oracle2"]) {
      const signatures = [await signReport(devWallet(oracle), this.admin.deployment, report)];
      await submitReport(this.admin, { report, signatures });
    }
    return report;
  }

  async refute({ stone: { reference }, scan }: Asked, report: Report): Promise<void> {
    const proof = findRefutation(reference, scan, report);
    if (proof === undefined) throw new Error("The report is true, so no point refutes it.");
    await refuteReport(await this.as("auditor"), { report, referenceBytes: reference.bytes, proof });
  }

  async handOver(stone: Registered, from: string, to: string): Promise<void> {
    await offerStone(await this.as(from), { stoneId: stone.id, receiver: devWallet(to).address });
    await this.answer(await this.ask(stone, undefined, { by: to, scanner: devWallet("scanner") }));
    await takeStone(await this.as(to), { stoneId: stone.id });
  }

  /**
   * Stone 1 goes from miner to cutter on request 1, and is cut into stone 2. That goes to the dealer on request 2.
   * It is then offered to the retailer, who is sent its twin: request 3 is rejected.
   */
  async tellStory(): Promise<Registered> {
    const rough = await this.register(roughStone(this.random), {
      by: "miner",
      label: "Rough",
      origin: "Simulated mine",
    });
    await this.handOver(rough, "miner", "cutter");
    const child = { ...described(this.cutTo(roundBrilliant())), label: "Round brilliant" };
    const { childIds } = await cutStone(await this.as("cutter"), { stoneId: rough.id, children: [child] });
    const polished = { id: childIds[0], ...child };
    await this.handOver(polished, "cutter", "dealer");
    await offerStone(await this.as("dealer"), { stoneId: polished.id, receiver: devWallet("retailer").address });
    await this.answer(
      await this.ask(polished, this.cutTo(roundBrilliant()), { by: "retailer", scanner: devWallet("scanner") }),
    );
    return polished;
  }
}

interface Asking {
  readonly by?: string;
  readonly scanner?: Signer;
}

/** An accept whose annulus is the reference's own surface, which no real scan fits. */
export function falseAccept(finding: Finding): Finding {
  const radii = { inner: 1e9, outer: 1e9, width: 0 };
  return { ...finding, ...radii, outcome: "accepted", reasons: 0, lowerBound: 0, certified: true };
}

function described(shape: Polytope): Omit<Registered, "id"> {
  const reference = canonicalReference(shape);
  return { reference, policy: policyFor(reference.polytope, EVERYDAY) };
}
