import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { describe, it } from "vitest";
import { Reason, unreadableFinding } from "../../oracle/evidence/report.js";
import { type Random, seededRandom } from "../../oracle/geometry/random.js";
import {
  describeStone,
  EVIDENCE,
  freshWorld,
  LIE,
  madeUpCommitment,
  passTime,
  REJECTION,
  refute,
  reportOn,
  request,
  SETTINGS,
  Standing,
  Status,
  submit,
  surpluses,
  type World,
} from "../support/contracts.js";

const STEPS = 250;
const CHECK_EVERY = 25;
const FINDINGS = [EVIDENCE.finding, EVIDENCE.finding, LIE, LIE, REJECTION, unreadableFinding(Reason.scanMissing)];
const TAKEN = 3n;
const REJECTED = 2n;

/** Calls that lean toward being allowed, so that a run gets deep, and that are often not. */
function moves(world: World, random: Random) {
  const { registry, committee, custody, admin, miner, cutter, dealer } = world;
  const pick = <Item>(items: readonly Item[]) => items[random.integer(items.length)];
  const actors = [miner, cutter, dealer];
  const oracles = [...world.oracles, ...world.spares.slice(0, 2)];
  const recent = (count: bigint, span: number) => Math.max(1, Number(count) - random.integer(span));
  const anyStone = async () => recent(await registry.stoneCount(), 3);
  const anyRequest = async () => recent(await registry.requestCount(), 3);
  const party = (address: string) => actors.find((actor) => actor.address === address) ?? pick(actors);
  const withStone = (move: (stoneId: number, holder: typeof miner) => Promise<unknown>) => async () => {
    const stoneId = await anyStone();
    return move(stoneId, party((await custody.holdingOf(stoneId)).holder));
  };
  const signers = async () => {
    const seated = (await committee.oracles()).filter(({ active }) => active).map(({ account }) => account);
    return oracles.filter(({ address }) => random.uniform() < (seated.includes(address) ? 0.8 : 0.02));
  };
  const take = async () => {
    const { id, stoneId } = await registry.requestOf(await anyRequest());
    const { receiver, firstRequestId } = await custody.holdingOf(stoneId);
    await custody.connect(party(receiver)).take(stoneId, id);
    // Every request here is the laboratory's, so none is the receiver's own.
    const since = (await registry.historyOf(stoneId, 0, STEPS)).filter((each) => each.id >= firstRequestId);
    expect(
      since.map(({ outcome }) => outcome),
      "no hand-over past a rejection",
    ).not.to.include(REJECTED);
  };
  const child = () =>
    describeStone({
      weightUg: 1 + random.integer(describeStone().weightUg / 2),
      policy: { noiseNm: pick([1999, 2000, 2000, 2001]) },
    });
  const commitment = () => pick([EVIDENCE.commitment, madeUpCommitment(random.integer(6))]);
  // Each is a weight and a move.
  return {
    register: [1, () => registry.connect(miner).register(describeStone(), "")],
    cut: [3, withStone((stoneId) => registry.connect(cutter).cut(stoneId, [child(), child()]))],
    request: [6, withStone((stoneId) => request(world, commitment(), stoneId))],
    sign: [9, async () => submit(world, await reportOn(world, await anyRequest(), pick(FINDINGS)), await signers())],
    refute: [4, async () => refute(world, await reportOn(world, await anyRequest(), LIE))],
    expire: [3, async () => registry.expire(await anyRequest())],
    offer: [4, withStone((stoneId, holder) => custody.connect(holder).offer(stoneId, pick([cutter, ...actors])))],
    take: [6, take],
    flag: [1, withStone((stoneId, holder) => custody.connect(pick([holder, admin])).flagStolen(stoneId))],
    clear: [2, withStone((stoneId) => custody.clearStolen(stoneId))],
    post: [3, () => committee.postBond(pick(oracles), { value: SETTINGS.requiredBond })],
    admit: [4, () => committee.admit(pick(oracles))],
    leave: [
      1,
      () => (random.uniform() < 0.5 ? committee.connect(pick(oracles)).resign() : committee.dismiss(pick(oracles))),
    ],
    withdraw: [1, () => committee.connect(pick(oracles)).withdrawBond()],
    quorum: [1, () => committee.setQuorum(1 + random.integer(2))],
    wait: [1, () => passTime(pick([SETTINGS.requestTimeout, SETTINGS.disputeWindow]))],
  } as const;
}

const sum = (amounts: bigint[]) => amounts.reduce((total, amount) => total + amount, 0n);

async function checkBonds({ committee, oracles, spares }: World) {
  const entries = await Promise.all([...oracles, ...spares.slice(0, 2)].map((oracle) => committee.oracleOf(oracle)));
  const active = entries.filter((entry) => entry.active);
  expect(new Set(active.map(({ seat }) => seat)).size, "seats").to.equal(await committee.activeCount());
  for (const { bond } of active) expect(bond).to.be.at.least(SETTINGS.requiredBond);
}

/** `closed` remembers how each request ended when it was first seen to have. */
async function checkRequests({ registry }: World, closed: Map<bigint, string>) {
  const requests = await registry.requests(0, STEPS);
  const pending = requests.filter(({ status }) => Number(status) === Status.pending).map(({ id }) => id);
  expect(
    (await registry.pendingRequests(0, STEPS)).map(({ id }) => id),
    "the pending list",
  ).to.deep.equal(pending);
  for (const { id, closedBlock, outcome, reportDigest, signerSeats } of requests) {
    const ending = [closedBlock, outcome, reportDigest, signerSeats].join();
    expect(ending, "a request ends once").to.equal(closed.get(id) ?? ending);
    if (!pending.includes(id)) closed.set(id, ending);
  }
  const standings = await Promise.all(requests.map(({ id }) => registry.standingOf(id)));
  const accepted = requests.filter((_, place) =>
    [Standing.disputable, Standing.final].includes(Number(standings[place])),
  );
  expect(new Set(accepted.map(({ subject }) => subject)).size, "a scan is accepted once").to.equal(accepted.length);
}

async function checkStones({ registry, custody, miner, cutter, dealer }: World) {
  const [stones, holdings] = [await registry.stones(0, STEPS), await custody.holdings(0, STEPS)];
  for (const [place, { id, childCount, description, registrar }] of stones.entries()) {
    const children = stones.filter(({ parentId }) => parentId === id);
    expect(children).to.have.length(Number(childCount));
    expect(sum(children.map((child) => child.description.weightUg)), "weight").to.be.at.most(description.weightUg);
    for (const child of children)
      expect(child.description.policy.noiseNm, "no looser").to.be.at.most(description.policy.noiseNm);
    let holder = registrar;
    for (const step of (await custody.stepsOf(id, 0, STEPS)).filter(({ action }) => action === TAKEN)) {
      const { stoneId, outcome } = await registry.verdictOf(step.requestId);
      expect([step.counterparty, stoneId, outcome], "an unbroken chain of accepts").to.deep.equal([holder, id, 1]);
      holder = step.actor;
    }
    const bases = (await custody.basesOf(id, 0, STEPS)).filter((basis) => basis !== 0n);
    if (childCount === 0n && bases.length === 1) {
      const taking = (await custody.stepsOf(id, 0, STEPS)).find(({ action }) => action === TAKEN);
      expect(await registry.standingOf(taking.requestId), "no holder by a disproven accept").not.to.equal(
        Standing.disproven,
      );
    }
    expect(holdings[place].holder, "one holder").to.equal(childCount === 0n ? holder : ZeroAddress);
  }
  for (const { address } of [miner, cutter, dealer]) {
    expect(await custody.balanceOf(address)).to.equal(holdings.filter(({ holder }) => holder === address).length);
  }
}

/** Returns the names of the moves that succeeded. */
async function run(seed: number): Promise<string[]> {
  const [world, random] = [await freshWorld(), seededRandom(seed)];
  const choices = Object.entries(moves(world, random)).flatMap(([name, [weight, move]]) =>
    Array.from({ length: weight }, () => ({ name, move })),
  );
  const closed = new Map<bigint, string>();
  const succeeded: string[] = [];
  for (let step = 1; step <= STEPS; step++) {
    const { name, move } = choices[random.integer(choices.length)];
    // A refusal must be one of the contracts' own errors, never a panic or a bare revert.
    await move().then(
      () => succeeded.push(name),
      (error) => expect(error.message, `seed ${seed}, step ${step}, ${name}`).to.match(/reverted with custom error/),
    );
    if (step % CHECK_EVERY !== 0) continue;
    expect(await surpluses(world), "funds add up").to.deep.equal([0, 0, 0]);
    await checkBonds(world);
    await checkRequests(world, closed);
    await checkStones(world);
  }
  return succeeded;
}

describe("seeded random sequences of calls", () => {
  it("keep the bonds whole, end each request once, and leave each stone one holder", async () => {
    const succeeded = new Set<string>();
    for (const seed of [1, 2, 3]) for (const name of await run(seed)) succeeded.add(name);
    // A run that never got as far as a refutation or a cut would prove little.
    expect([...succeeded]).to.have.members(Object.keys(moves(await freshWorld(), seededRandom(0))));
  });
});
