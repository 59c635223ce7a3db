import { expect } from "chai";
import { beforeEach, describe, it } from "vitest";
import { ATTESTATION_TYPES } from "../../oracle/evidence/signed.js";
import {
  type Account,
  attest,
  CID,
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
  Status,
  setNextTime,
  settle,
  submit,
  UNATTESTED,
  type World,
} from "../support/contracts.js";

let world: World;
beforeEach(async () => {
  world = await freshWorld();
});

describe("requesting a verification", () => {
  const requestAs = (account: Account, serial: number, cid = CID) =>
    world.registry.connect(account).requestVerification(1, madeUpCommitment(serial), cid, UNATTESTED);

  it("is for the holder, the receiver of an open offer, and laboratories", async () => {
    const { registry, custody, miner, dealer, laboratory } = world;
    await expect(requestAs(dealer, 1)).to.be.revertedWithCustomError(registry, "NotRequester");
    await expect(registry.connect(dealer).issueChallenge(1)).to.be.revertedWithCustomError(registry, "NotRequester");
    await custody.connect(miner).offer(1, dealer);
    for (const [serial, account] of [miner, dealer, laboratory].entries()) await requestAs(account, serial);
    const requesters = (await registry.historyOf(1, 0, 10)).map(({ requester }) => requester);
    expect(requesters).to.deep.equal([miner.address, dealer.address, laboratory.address]);
  });

  it("needs a CID and a point count that a scan can have", async () => {
    const { registry, miner } = world;
    await expect(requestAs(miner, 1, "")).to.be.revertedWithCustomError(registry, "MissingCid");
    await expect(requestAs(miner, 1, "x".repeat(257))).to.be.revertedWithCustomError(registry, "TextTooLong");
    for (const count of [3, 10_000_001]) {
      await expect(request(world, madeUpCommitment(1, count))).to.be.revertedWithCustomError(
        registry,
        "InvalidPointCount",
      );
    }
  });

  it("is refused while the same scan is pending, and once it is accepted", async () => {
    const { registry } = world;
    const report = await reportOn(world, await request(world));
    await expect(request(world)).to.be.revertedWithCustomError(registry, "ScanAlreadyPending").withArgs(1);
    await submit(world, report);
    await expect(request(world)).to.be.revertedWithCustomError(registry, "ScanAlreadyAccepted").withArgs(1);
  });

  it("takes a scan again after a rejection, an expiry or an overturned accept", async () => {
    await settle(world, REJECTION);
    await request(world);
    await passTime(SETTINGS.requestTimeout);
    await world.registry.expire(2);
    await refute(world, await settle(world, LIE));
    await request(world);
    const statuses = (await world.registry.requests(0, 10)).map(({ status }) => status);
    expect(statuses).to.deep.equal([Status.settled, Status.expired, Status.overturned, Status.pending]);
    expect(await world.registry.latestRequestOf(1, EVIDENCE.commitment)).to.equal(4);
  });
});

describe("the lists of requests", () => {
  const ids = (page: { id: bigint }[]) => page.map(({ id }) => Number(id));

  it("give each stone its own history, in pages", async () => {
    const { registry } = world;
    await registry.register(describeStone(), "");
    for (const [serial, stoneId] of [1, 2, 1, 1, 2].entries()) await request(world, madeUpCommitment(serial), stoneId);
    expect(await registry.historyLength(1)).to.equal(3);
    expect(ids(await registry.historyOf(1, 1, 5))).to.deep.equal([3, 4]);
    expect(ids(await registry.historyOf(2, 0, 1))).to.deep.equal([2]);
    expect(ids(await registry.requests(3, 5))).to.deep.equal([4, 5]);
  });

  it("miss no pending request when the last page's requests settle before the next is read", async () => {
    const { registry } = world;
    for (const serial of [1, 2, 3]) await request(world, madeUpCommitment(serial));
    expect(ids(await registry.pendingRequests(0, 2))).to.deep.equal([1, 2]);
    for (const id of [3, 2]) await submit(world, await reportOn(world, id));
    await request(world, madeUpCommitment(4));
    expect(ids(await registry.pendingRequests(2, 2))).to.deep.equal([4]);
    expect(ids(await registry.pendingRequests(3, 2))).to.deep.equal([4]);
    expect(ids(await registry.pendingRequests(0, 9))).to.deep.equal([1, 4]);
    expect(ids(await registry.pendingRequests(9, 9))).to.deep.equal([]);
  });
});

describe("expiry", () => {
  it("is open to anyone from the second after the timeout, and closes the request for good", async () => {
    const registry = world.registry.connect(world.stranger);
    const report = await reportOn(world, await request(world));
    await setNextTime((await registry.requestOf(1)).requestedAt + BigInt(SETTINGS.requestTimeout));
    await expect(registry.expire(1)).to.be.revertedWithCustomError(registry, "RequestNotTimedOut");
    await expect(registry.expire(1)).to.emit(registry, "RequestExpired").withArgs(1, 1);
    await expect(registry.expire(1)).to.be.revertedWithCustomError(registry, "RequestNotPending");
    await expect(submit(world, report)).to.be.revertedWithCustomError(registry, "RequestNotPending");
    expect(await registry.pendingRequests(0, 1)).to.have.length(0);
  });

  it("does not come by itself, so a late report still settles", async () => {
    const report = await reportOn(world, await request(world));
    await passTime(2 * SETTINGS.requestTimeout);
    await expect(submit(world, report)).to.emit(world.registry, "RequestSettled");
  });
});

describe("attestation", () => {
  const { commitment } = EVIDENCE;

  async function challenge(requester = world.laboratory): Promise<string> {
    await world.registry.connect(requester).issueChallenge(1);
    return (await world.registry.challengeOf(1, requester)).value;
  }

  async function attest(message: object, scanner = world.scanner, domain = world.domain) {
    const signature = await scanner.signTypedData(domain, ATTESTATION_TYPES, { stoneId: 1, commitment, ...message });
    return { signer: scanner.address, signature };
  }

  const present = (attestation: typeof UNATTESTED, requester = world.laboratory) =>
    world.registry.connect(requester).requestVerification(1, commitment, CID, attestation);

  it("shows in the history, with all that an auditor needs to check it", async () => {
    const { registry, scanner, miner } = world;
    const value = await challenge();
    expect(await challenge(miner)).to.not.equal(value);
    const attestation = await attest({ challenge: value });
    await expect(present(attestation))
      .to.emit(registry, "ScanAttested")
      .withArgs(1, scanner.address, value, attestation.signature);
    expect((await registry.requestOf(1)).scanner).to.equal(scanner.address);
    expect((await registry.verdictOf(1)).attested).to.equal(true);
  });

  it("can be required by a stone's policy", async () => {
    const { registry, laboratory } = world;
    await registry.register(describeStone({ policy: { requireAttestation: true } }), "");
    await expect(request(world, commitment, 2)).to.be.revertedWithCustomError(registry, "AttestationRequired");
    await registry.connect(laboratory).issueChallenge(2);
    const attestation = await attest({ stoneId: 2, challenge: (await registry.challengeOf(2, laboratory)).value });
    const attested = registry.connect(laboratory).requestVerification(2, commitment, CID, attestation);
    await expect(attested).to.emit(registry, "VerificationRequested");
  });

  it("serves one request by one requester", async () => {
    const { registry, miner } = world;
    const attestation = await attest({ challenge: await challenge() });
    await expect(present(attestation, miner)).to.be.revertedWithCustomError(registry, "NoChallenge");
    await present(attestation);
    await submit(world, await reportOn(world, 1, REJECTION));
    await expect(present(attestation)).to.be.revertedWithCustomError(registry, "NoChallenge");
    await challenge();
    await expect(present(attestation)).to.be.revertedWithCustomError(registry, "InvalidAttestation");
  });

  it("lapses with its challenge", async () => {
    const attestation = await attest({ challenge: await challenge() });
    await passTime(SETTINGS.challengeLifetime);
    await expect(present(attestation)).to.be.revertedWithCustomError(world.registry, "ChallengeExpired");
  });

  it("binds the stone, the scan and the chain", async () => {
    const { registry, scanner, domain } = world;
    const message = { challenge: await challenge() };
    const attestations = [
      await attest({ ...message, stoneId: 2 }),
      await attest({ ...message, commitment: madeUpCommitment(1) }),
      await attest(message, scanner, { ...domain, chainId: 1 }),
      { signer: scanner.address, signature: "0x" },
    ];
    for (const attestation of attestations) {
      await expect(present(attestation)).to.be.revertedWithCustomError(registry, "InvalidAttestation");
    }
  });

  it("counts only from a scanner that is enrolled now", async () => {
    const { directory, scanner, stranger } = world;
    const message = { challenge: await challenge() };
    await directory.revokeScanner(scanner);
    for (const key of [stranger, scanner]) {
      await expect(present(await attest(message, key))).to.be.revertedWithCustomError(directory, "ScannerNotEnrolled");
    }
  });
});

describe("a laboratory's attested request", () => {
  it("is not blocked by a holder who sends its commitment first, and then counts once", async () => {
    const { registry, miner, laboratory } = world;
    const ask = async (account, attested) =>
      registry
        .connect(account)
        .requestVerification(
          1,
          EVIDENCE.commitment,
          CID,
          attested ? await attest(world, account, EVIDENCE.commitment) : UNATTESTED,
        );
    await ask(miner, false);
    await ask(laboratory, true);
    expect(await registry.latestRequestOf(1, EVIDENCE.commitment)).to.equal(2);
    await submit(world, await reportOn(world, 1, REJECTION));
    await expect(ask(miner, false)).to.be.revertedWithCustomError(registry, "ScanAlreadyPending").withArgs(2);
    await submit(world, await reportOn(world, 2));
    for (const attested of [false, true]) {
      await expect(ask(laboratory, attested))
        .to.be.revertedWithCustomError(registry, "ScanAlreadyAccepted")
        .withArgs(2);
    }
  });
});
