import { toQuantity, ZeroAddress } from "ethers";
import { registerStone } from "../../../oracle/actor/register-stone.js";
import { storeScan } from "../../../oracle/actor/stored-scan.js";
import type { Client } from "../../../oracle/chain/client.js";
import { canonicalReference } from "../../../oracle/evidence/reference.js";
import type { Outcome } from "../../../oracle/evidence/report.js";
import { canonicalScan } from "../../../oracle/evidence/scan.js";
import { pointSetOf } from "../../../oracle/geometry/points.js";
import { polytopeFromPoints } from "../../../oracle/geometry/polytope.js";
import { seededRandom } from "../../../oracle/geometry/random.js";
import type { Polytope } from "../../../oracle/geometry/types.js";
import { centred, perturb } from "../../../oracle/simulation/alter.js";
import { randomPose, simulateScan } from "../../../oracle/simulation/scan.js";
import { storeOver } from "../../../oracle/store/unixfs.js";
import { FEWEST_POINTS } from "../../../oracle/verdict/measure/error-model.js";
import { policyFor } from "../../../oracle/verdict/policy-rule.js";

export const WORKLOAD =
  `Each request has a simulated scan of its own, of ${FEWEST_POINTS.toLocaleString("en-GB")} points on one of 25 ` +
  "four-faceted stones. Of every 100, 97 are genuine, 2 are twins, and one is missing from the store.";

const STONES = 25;
const SCANNER = { noiseMm: 0.001, facetShiftMm: 0.0003, facetTiltDegrees: 0.01 };
const TETRAHEDRON = [
  [3, 3, 3],
  [3, -3, -3],
  [-3, 3, -3],
  [-3, -3, 3],
];
const REQUEST_GAS = toQuantity(1_000_000);
const AT_ONCE = 16;

/** Gives a CID and keeps nothing. */
const NOWHERE = storeOver({ put: async () => undefined, get: async () => undefined });

/** The holder of the stones, who makes the requests and knows how each should end. */
export class Requester {
  /** By commitment, since a reorganisation gives a request's number to another scan. */
  readonly expected = new Map<string, Outcome>();
  private readonly random = seededRandom(1);
  private readonly stones: { own: Polytope; twin: Polytope }[] = [];
  private firstNonce = 0;
  private scans = 0;

  constructor(private readonly client: Client) {}

  async register(): Promise<void> {
    const { client, random } = this;
    for (let id = 1; id <= STONES; id++) {
      const corners = TETRAHEDRON.map((corner) => corner.map((mm) => mm + random.uniform(-1, 1)));
      const own = centred(polytopeFromPoints(pointSetOf(corners)));
      this.stones.push({ own, twin: perturb(own, random, { degrees: 1, shiftMm: 0.02 }) });
      const reference = canonicalReference(own);
      await registerStone(client, { reference, policy: policyFor(reference.polytope, SCANNER), label: `Soak ${id}` });
    }
    this.firstNonce = await client.signer.getNonce();
  }

  /** Sends requests until the registry will hold so many. It goes by the chain, and so makes good what that has dropped. */
  async askUpTo(count: number): Promise<void> {
    for (let made = Number(await this.client.contracts.registry.requestCount()); made < count; made += AT_ONCE) {
      const calls = await Promise.all(Array.from({ length: Math.min(AT_ONCE, count - made) }, () => this.nextCall()));
      for (const [place, data] of calls.entries()) await this.send(data, this.firstNonce + made + place);
    }
  }

  private async nextCall(): Promise<string> {
    const { client, random } = this;
    const place = this.scans++ % 100;
    const expected = place === 7 ? "inconclusive" : place % 50 === 3 ? "rejected" : "accepted";
    const stone = random.integer(STONES);
    const shape = this.stones[stone][expected === "rejected" ? "twin" : "own"];
    const options = { count: FEWEST_POINTS, noiseMm: SCANNER.noiseMm / 2, pose: randomPose(random, 3) };
    const scan = canonicalScan(simulateScan(shape, random, options));
    const { commitment, scanCid } = await storeScan(expected === "inconclusive" ? NOWHERE : client.store, scan);
    this.expected.set(commitment, expected);
    const request = [stone + 1, commitment, scanCid, { signer: ZeroAddress, signature: "0x" }] as const;
    return client.contracts.registry.interface.encodeFunctionData("requestVerification", [...request]);
  }

  /** The node signs, which leaves the cores to what is being measured. */
  private async send(data: string, nonce: number): Promise<void> {
    const { provider, signer, deployment } = this.client;
    const call = { from: signer.address, to: deployment.registry, data, gas: REQUEST_GAS, nonce: toQuantity(nonce) };
    await provider.send("eth_sendTransaction", [call]);
  }
}
