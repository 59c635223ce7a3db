import type { NewStone } from "../../actor/description.js";
import { verifyScan } from "../../actor/verify-scan.js";
import { takeStone } from "../../chain/actions/take-stone.js";
import type { Client } from "../../chain/client.js";
import { readCustody } from "../../chain/reads/custody.js";
import type { Verification } from "../../chain/verification/await-report.js";
import { hollowOf } from "../../enrolment/hollow.js";
import { RADIUS_UNIT } from "../../evidence/policy.js";
import { canonicalReference } from "../../evidence/reference.js";
import type { Outcome, Report } from "../../evidence/report.js";
import { type CanonicalScan, canonicalScan } from "../../evidence/scan.js";
import type { Random } from "../../geometry/random.js";
import type { Mesh, Polytope } from "../../geometry/types.js";
import { devWallet } from "../../settings/dev-accounts.js";
import { scanMesh } from "../../simulation/rough.js";
import { randomPose, simulateScan } from "../../simulation/scan.js";
import { policyFor } from "../../verdict/policy-rule.js";
import { EVERYDAY } from "../../verdict/rule.js";
import { describeFinding } from "../../wording/details.js";
import { explain } from "../../wording/explain.js";
import type { Narrator } from "./narrator.js";
import type { Stage } from "./stage.js";

export const SCAN_POINTS = 8000;
export const NOISE_MM = 0.002;
export const SCANNER = devWallet("scanner");

/** What every scene has at hand. */
export interface Story {
  readonly stage: Stage;
  readonly narrator: Narrator;
  readonly random: Random;
}

export type DemoStone = NewStone & { readonly id: number };

export type DemoRough = DemoStone & { readonly surface: Mesh };

/** A mesh is a hollow stone. */
export function newStone(shape: Polytope | Mesh, label: string): NewStone {
  const { polytope, surface, dentMm } =
    "triangles" in shape ? hollowOf(shape) : { polytope: shape, surface: undefined, dentMm: 0 };
  const reference = canonicalReference(polytope, surface);
  const options = { ...EVERYDAY, noiseMm: NOISE_MM, dentMm, dentRmsMm: 0, requireAttestation: true };
  return { reference, label, policy: policyFor(reference.polytope, options), centreMm: polytope.centroid };
}

/** A simulated scan, with the stone lying any way up, noise on each point, and two specks of dust on a cut stone. */
export function scanOf({ random }: Story, shape: Polytope | Mesh): CanonicalScan {
  const options = { count: SCAN_POINTS, noiseMm: NOISE_MM, strayPoints: 2, pose: randomPose(random, 3) };
  return canonicalScan("triangles" in shape ? scanMesh(shape, random, options) : simulateScan(shape, random, options));
}

interface Trial {
  readonly text: string;
  readonly by: Client;
  readonly stone: DemoStone;
  readonly scan: CanonicalScan;
  readonly expected: Outcome;
}

/** Has a scan attested and verified, and tells how it ended. */
export async function verify({ narrator }: Story, { text, by, stone, scan, expected }: Trial): Promise<Verification> {
  const verification = await verifyScan(by, { stoneId: stone.id, scan, scanner: SCANNER });
  const { report, signatures } = verification;
  const why =
    report.outcome === "accepted"
      ? []
      : explain(describeFinding(stone.reference, scan, stone.policy, report)).sentences.slice(0, 1);
  narrator.step(text, expected, report.outcome, ...why, recordOf(report, signatures.length));
  return verification;
}

export function recordOf(report: Report, signatures: number): string {
  return `Request ${report.requestId}: shell's width ${percent(report.width)}, signed by ${signatures} oracles.`;
}

/** Takes an offered stone, and reads back from the chain who holds it. */
export async function take({ narrator }: Story, text: string, by: Client, stone: DemoStone): Promise<void> {
  await takeStone(by, { stoneId: stone.id });
  const { holder } = await readCustody(by, stone.id);
  narrator.step(text, "taken", holder === by.signer.address ? "taken" : "not taken");
}

function percent(parts: number): string {
  return `${((100 * parts) / RADIUS_UNIT).toFixed(2)}%`;
}
