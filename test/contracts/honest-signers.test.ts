import { expect } from "chai";
import { describe, it } from "vitest";
import { type Random, seededRandom } from "../../oracle/geometry/random.js";
import {
  type Account,
  appeal,
  describeStone,
  EVIDENCE,
  freshWorld,
  LIE,
  MISSING,
  passTime,
  REJECTION,
  Ruling,
  refute,
  reportOn,
  request,
  SETTINGS,
  seat,
  seatFive,
  submit,
  surpluses,
  vote,
  type World,
} from "../support/contracts.js";

const ROUNDS = 36;
const FINDINGS = [EVIDENCE.finding, LIE, REJECTION].flatMap((finding) =>
  [1, 2].map((matcherVersion) => ({ ...finding, matcherVersion })),
);

/** What a matcher finds. The two versions differ on every third request. */
function truth(requestId: number, matcherVersion: number) {
  const genuine = requestId % 3 === 0 ? matcherVersion === 2 : requestId % 3 === 1;
  return { ...(genuine ? EVIDENCE.finding : REJECTION), matcherVersion };
}

/** A refusal must be one of the contracts' own errors, never a panic or a bare revert. */
const attempt = (call: Promise<unknown>) => call.catch((error) => expect(error.message).to.match(/with custom error/));

/** One request's life. The honest oracles' evidence comes and goes, and the crooks collude and do what they like. */
async function playRound(world: World, random: Random, crooks: Account[], honest: Account[]) {
  const { registry, committee, appeals } = world;
  const pick = <Item>(items: readonly Item[]) => items[random.integer(items.length)];
  const sometimes = async (chance, move) => random.uniform() < chance && attempt(move());
  for (const crook of crooks) if ((await committee.seatBitOf(crook)) === 0n) await seat(world, crook);
  await registry.register(describeStone(), "");
  const requestId = await request(world, EVIDENCE.commitment, Number(await registry.stoneCount()));
  const blank = await reportOn(world, requestId);
  const honestly = (version, missing = 0.2) => ({
    ...blank,
    ...(random.uniform() < missing ? MISSING : truth(requestId, version)),
  });
  const crookedly = () => ({ ...blank, ...pick([MISSING, ...FINDINGS]) });

  const signers = pick([crooks, crooks, honest.slice(1), [crooks[0], honest[0]]]);
  const report = signers === crooks ? crookedly() : honestly(pick([1, 2]), 0.5);
  await submit(world, report, signers);
  await sometimes(0.2, () => committee.connect(pick(crooks)).resign());
  await sometimes(0.2, () => passTime(SETTINGS.disputeWindow - 100));
  await appeal(world, report);
  // The truth, too, is a weapon against an honest oracle that lacked the evidence.
  const plot = pick([crookedly(), honestly(report.matcherVersion, 0)]);
  for (const waiting = [...crooks, ...honest]; waiting.length > 0; ) {
    const [voter] = waiting.splice(random.integer(waiting.length), 1);
    await attempt(vote(world, honest.includes(voter) ? honestly(report.matcherVersion) : plot, [voter]));
    await sometimes(0.05, () => committee.connect(pick(crooks)).resign());
  }
  if (report.outer === LIE.outer) await sometimes(0.5, () => refute(world, report));
  await passTime(pick([SETTINGS.appealPeriod, SETTINGS.disputeWindow]));
  await attempt(appeals.close(await appeals.appealCount()));
  await sometimes(0.3, () => committee.connect(pick(crooks)).withdrawBond());
}

describe("seeded random play with an honest majority of seats", () => {
  it("never costs an honest signer its bond, loses no wei, and takes back no final accept", async () => {
    const [world, random] = [await freshWorld(), seededRandom(1)];
    const { registry, committee, appeals } = world;
    await registry.setRequestFee(1001);
    const five = await seatFive(world);
    const [crooks, honest] = [five.slice(0, 2), five.slice(2)];
    const final: number[] = [];
    for (let round = 1; round <= ROUNDS; round++) {
      await playRound(world, random, crooks, honest);
      if (await registry.isFinalAccept(round)) final.push(round);
      for (const oracle of honest) {
        expect((await committee.oracleOf(oracle)).bond, `round ${round}`).to.equal(SETTINGS.requiredBond);
      }
      if (round % 6 === 0) expect(await surpluses(world), `round ${round}`).to.deep.equal([0, 0, 0]);
    }
    for (const requestId of final) expect(await registry.isFinalAccept(requestId)).to.equal(true);

    // A run in which no appeal was carried, or none failed, would prove little.
    const rulings = (await appeals.appeals(0, ROUNDS)).map(({ ruling, slashed }) =>
      slashed ? "slashed" : Number(ruling),
    );
    expect(rulings).to.include.members(["slashed", Ruling.upheld, Ruling.replaced, Ruling.void, Ruling.lapsed]);
    expect(final).not.to.have.length(0);
  });
});
