import { registerStone } from "../../../oracle/actor/register-stone.js";
import { storeScan } from "../../../oracle/actor/stored-scan.js";
import type { StoredScan } from "../../../oracle/chain/actions/request-verification.js";
import type { Client } from "../../../oracle/chain/client.js";
import { canonicalReference } from "../../../oracle/evidence/reference.js";
import type { Outcome } from "../../../oracle/evidence/report.js";
import { canonicalScan } from "../../../oracle/evidence/scan.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import { perturb } from "../../../oracle/simulation/alter.js";
import {
  manyFacetedBrilliant,
  marquise,
  ovalBrilliant,
  princess,
  roundBrilliant,
} from "../../../oracle/simulation/cuts.js";
import { randomPose, simulateScan } from "../../../oracle/simulation/scan.js";
import { openStore } from "../../../oracle/store/open.js";
import { policyFor } from "../../../oracle/verdict/policy-rule.js";
import { EVERYDAY } from "../../../oracle/verdict/rule.js";

export const POINTS = 20_000;
export const STONES = 10;

const DESIGNS = [roundBrilliant, manyFacetedBrilliant, ovalBrilliant, marquise, princess];

export interface Planned extends StoredScan {
  readonly stoneId: number;
  readonly expected: Outcome;
}

/** Registers the stones, two of each design, and stores a scan for each request to come. */
export async function prepareWorkload(client: Client, count: number, elsewhere: string): Promise<Planned[]> {
  const random = seededRandom(1);
  const cut = (stone: number) => perturb(DESIGNS[stone % DESIGNS.length](), random, { degrees: 0.05, shiftMm: 0.002 });
  const stones = Array.from({ length: STONES }, (_, stone) => ({ own: cut(stone), twin: cut(stone) }));
  for (const { own } of stones) {
    const reference = canonicalReference(own);
    await registerStone(client, { reference, policy: policyFor(reference.polytope, EVERYDAY) });
  }
  const outOfReach = openStore({ data: elsewhere });
  const planned: Planned[] = [];
  for (let place = 0; place < count; place++) {
    const stone = random.integer(STONES);
    const expected = expectedAt(place);
    const shape = expected === "rejected" ? stones[stone].twin : stones[stone].own;
    const points = simulateScan(shape, random, { count: POINTS, noiseMm: 0.002, pose: randomPose(random, 3) });
    const stored = await storeScan(expected === "inconclusive" ? outOfReach : client.store, canonicalScan(points));
    planned.push({ ...stored, stoneId: stone + 1, expected });
  }
  return planned;
}

function expectedAt(place: number): Outcome {
  if (place % 50 === 7) return "inconclusive";
  return place % 10 === 3 ? "rejected" : "accepted";
}
