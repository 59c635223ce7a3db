import { type ContractTransactionResponse, getBytes } from "ethers";
import { beforeEach, describe, expect, it } from "vitest";
import { Reason } from "../../oracle/evidence/report.js";
import { encodeReport } from "../../oracle/evidence/signed.js";
import { polytopeFromHalfspaces } from "../../oracle/geometry/polytope.js";
import { manyFacetedBrilliant } from "../../oracle/simulation/cuts.js";
import {
  CID,
  describeStone,
  freshWorld,
  madeUpCommitment,
  refute,
  reportOn,
  request,
  SETTINGS,
  seat,
  settle,
  submit,
  UNATTESTED,
  vote,
  type World,
} from "../support/contracts.js";
import { narrowed, simulatedEvidence } from "../support/evidence.js";

// The dearest case under the default policy: every one of the 0.1% of points that may be dropped is.
const dropped = Array.from({ length: 100 }, (_, place) => 997 * place + 301);
const simulated = simulatedEvidence(manyFacetedBrilliant(), { count: 100_000, dropped });
// A signature's zero bytes change its price, so the snapshot must not follow the matcher's version.
const evidence = { ...simulated, finding: { ...simulated.finding, matcherVersion: 2 } };
const lie = narrowed(evidence.finding, { outer: 1 });
const STONE = 2;
const MAX_FACETS = 4096;

type Sent = Promise<ContractTransactionResponse> | ContractTransactionResponse | null;

let world: World;
let serial = 0;

async function gasOf(sent: Sent): Promise<number> {
  return Number((await (await sent)?.wait())?.gasUsed);
}

/** Leaves out the calldata, whose price varies with how many bytes of a signature happen to be zero. */
async function executionGasOf(sent: Promise<ContractTransactionResponse>): Promise<number> {
  const calldata = getBytes((await sent).data);
  return (await gasOf(sent)) - calldata.reduce((gas, byte) => gas + (byte === 0 ? 4 : 16), 0);
}

async function pendingReport(finding = evidence.finding, commitment = madeUpCommitment(++serial, 100_000)) {
  return reportOn(world, await request(world, commitment, STONE), finding);
}

async function measureReports() {
  const { committee, oracles } = world;
  await committee.setQuorum(1);
  const one = await gasOf(submit(world, await pendingReport(), [oracles[0]]));
  await committee.setQuorum(3);
  const three = await gasOf(submit(world, await pendingReport(), oracles));
  const split = await pendingReport();
  const first = await gasOf(submit(world, split, [oracles[0]]));
  await submit(world, split, [oracles[1]]);
  const last = await gasOf(submit(world, split, [oracles[2]]));
  return {
    "report, one signature": one,
    "report, three signatures in one transaction": three,
    "report, first of three transactions": first,
    "report, last of three transactions": last,
  };
}

/** A laboratory's request is the dearest, since the directory is asked for its role. */
async function measureWithFee() {
  const { registry, committee, laboratory, oracles } = world;
  const value = 10n ** 15n;
  await registry.setRequestFee(value);
  await committee.setQuorum(1);
  const paid = () =>
    registry
      .connect(laboratory)
      .requestVerification(
        STONE,
        madeUpCommitment(++serial, 100_000).replace(/^0x0{48}/, `0x${"ab".repeat(24)}`),
        CID,
        UNATTESTED,
        { value },
      );
  const latest = async () => reportOn(world, Number(await registry.requestCount()), evidence.finding);
  const asked = await gasOf(paid());
  const one = await gasOf(submit(world, await latest(), [oracles[0]], oracles[0]));
  await committee.setQuorum(3);
  await paid();
  const three = await gasOf(submit(world, await latest(), oracles, oracles[0]));
  await registry.setRequestFee(0);
  return {
    "request, with a fee": asked,
    "report, one signature, with a fee": one,
    "report, three signatures, with a fee": three,
  };
}

async function measureRefutation() {
  const report = await pendingReport(lie, evidence.commitment);
  await submit(world, report, world.oracles);
  return { "refutation, three signers": await gasOf(refute(world, report, evidence)) };
}

async function measureAppeal() {
  const { appeals, committee } = world;
  const oracles = world.spares.slice(0, 3);
  await committee.setQuorum(1);
  const twin = await pendingReport();
  await submit(world, twin, [oracles[0]]);
  const truth = { ...twin, outcome: "rejected", reasons: Reason.facets };
  return {
    appeal: await gasOf(appeals.appeal(encodeReport(twin), { value: SETTINGS.appealBond })),
    vote: await gasOf(vote(world, truth, [oracles[1]])),
    "vote that replaces and slashes": await gasOf(vote(world, truth, [oracles[2]])),
  };
}

/** A ball of radius 3 mm, its normals spread along a spiral. */
function ball(facets: number) {
  const normals = Array.from({ length: facets }, (_, i) => {
    const z = 1 - (2 * i + 1) / facets;
    return [Math.sqrt(1 - z * z) * Math.cos(2.4 * i), Math.sqrt(1 - z * z) * Math.sin(2.4 * i), z];
  });
  return polytopeFromHalfspaces({
    dimension: 3,
    normals: Float64Array.from(normals.flat()),
    offsets: new Float64Array(facets).fill(3),
  });
}

async function measureSupplyChain() {
  const { registry, custody, miner, cutter } = world;
  const oracles = world.spares.slice(0, 3);
  for (const oracle of oracles) await seat(world, oracle);
  const offer = await gasOf(custody.connect(miner).offer(1, cutter));
  const asked = await gasOf(
    registry.connect(cutter).requestVerification(1, madeUpCommitment(++serial), CID, UNATTESTED),
  );
  const requestId = Number(await registry.requestCount());
  await submit(world, await reportOn(world, requestId, { ...evidence.finding, dropped: [] }), oracles);
  const take = await gasOf(custody.connect(cutter).take(1, requestId));
  const cut = await gasOf(
    registry.connect(cutter).cut(
      1,
      [1, 2].map((weightUg) => describeStone({ weightUg })),
    ),
  );
  return { request: asked, offer, take, "cut in two": cut };
}

beforeEach(async () => {
  world = await freshWorld();
});

describe("gas", () => {
  it("is within the limits, and is what the snapshot says", async () => {
    expect([evidence.reference.polytope.facets.length, evidence.scan.count]).toEqual([264, 100_000]);
    const gas = {
      deployment: (await Promise.all(world.deployments.map(gasOf))).reduce((sum, each) => sum + each),
      register: await gasOf(world.registry.register(describeStone({ evidence }), "North Pit")),
      ...(await measureWithFee()),
      ...(await measureReports()),
      ...(await measureRefutation()),
      ...(await measureSupplyChain()),
      ...(await measureAppeal()),
    };
    expect(gas["request, with a fee"] + gas["report, one signature, with a fee"]).toBeLessThanOrEqual(300_000);
    expect(gas["report, one signature, with a fee"]).toBeLessThanOrEqual(120_000);
    expect(gas["report, one signature"]).toBeLessThanOrEqual(120_000);
    expect(gas["report, first of three transactions"]).toBeLessThanOrEqual(120_000);
    expect(gas["report, last of three transactions"]).toBeLessThanOrEqual(120_000);
    expect(gas["report, three signatures in one transaction"]).toBeLessThanOrEqual(150_000);
    expect(gas["refutation, three signers"]).toBeLessThanOrEqual(500_000);
    await expect(`${JSON.stringify(gas, null, 2)}\n`).toMatchFileSnapshot("gas-snapshot.json");
  });

  it("lets a reference with the most facets be refuted in a tenth of a 30 million gas block", async () => {
    const largest = simulatedEvidence(ball(MAX_FACETS));
    expect(largest.reference.polytope.facets).toHaveLength(MAX_FACETS);
    await world.registry.register(describeStone({ evidence: largest }), "");
    const report = await settle(world, narrowed(largest.finding, { inner: 1 }), largest.commitment, STONE);
    expect(await gasOf(refute(world, report, largest))).toBeLessThan(3_000_000);
  });

  it("does not grow with a stone's history, its custody or the pending list", async () => {
    const { registry, custody, miner, dealer } = world;
    const round = async () => {
      await request(world, madeUpCommitment(++serial));
      const offer = await executionGasOf(custody.connect(miner).offer(1, dealer));
      const asked = await executionGasOf(
        registry.connect(miner).requestVerification(1, madeUpCommitment(++serial), CID, UNATTESTED),
      );
      return [
        offer,
        asked,
        await executionGasOf(submit(world, await reportOn(world, Number(await registry.requestCount())))),
      ];
    };
    const rounds = [];
    while (rounds.length < 30) rounds.push(await round());
    expect(rounds.slice(25)).toEqual(rounds.slice(5, 10));
  });
});

describe("every contract", () => {
  it.each(["registry", "directory", "committee", "custody", "provenance", "disputes", "appeals"])(
    "leaves a kilobyte of the size limit free: %s",
    async (name) => {
      expect(getBytes(await world[name].getDeployedCode()).length).toBeLessThan(24_576 - 1024);
    },
  );
});
