import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { beforeEach, describe, it } from "vitest";
import { describeStone, freshWorld, Role, type World } from "../support/contracts.js";

let world: World;
beforeEach(async () => {
  world = await freshWorld();
});

describe("the directory", () => {
  it("lets the administrator register with no other set-up", async () => {
    await expect(world.registry.register(describeStone(), "")).to.emit(world.registry, "StoneRegistered");
  });

  it("replaces an actor's roles, and lists it once under its latest name", async () => {
    const { directory, dealer } = world;
    await directory.setActor(dealer, "Harbour Gems", 1 << Role.retailer);
    expect(await directory.hasRole(dealer, Role.retailer)).to.equal(true);
    expect(await directory.hasRole(dealer, Role.dealer)).to.equal(false);
    const names = (await directory.actors(3, 10)).map((actor) => actor.name);
    expect(names).to.deep.equal(["laboratory", "Harbour Gems", "retailer"]);
    expect(await directory.actors(6, 10)).to.have.length(0);
  });

  it("keeps a revoked scanner on record, and never enrols its key again", async () => {
    const { directory, scanner } = world;
    await expect(directory.revokeScanner(scanner)).to.emit(directory, "ScannerRevoked").withArgs(scanner.address);
    const [entry] = await directory.scanners(0, 10);
    expect(entry.revokedAt).to.be.above(entry.enrolledAt);
    await expect(directory.revokeScanner(scanner)).to.be.revertedWithCustomError(directory, "ScannerNotEnrolled");
    await expect(directory.enrolScanner(scanner, "Again")).to.be.revertedWithCustomError(
      directory,
      "ScannerAlreadyKnown",
    );
  });

  it("refuses an entry with no address, no name, too long a name or an unknown role", async () => {
    const { directory, stranger } = world;
    await expect(directory.setActor(ZeroAddress, "No one", 1)).to.be.revertedWithCustomError(directory, "InvalidEntry");
    await expect(directory.enrolScanner(stranger, "")).to.be.revertedWithCustomError(directory, "InvalidEntry");
    await expect(directory.setActor(stranger, "é".repeat(129), 1))
      .to.be.revertedWithCustomError(directory, "TextTooLong")
      .withArgs(258, 256);
    await expect(directory.setActor(stranger, "Firm", 64)).to.be.revertedWithCustomError(directory, "UnknownRoles");
  });

  it("obeys only the administrator, in the committee too", async () => {
    const { stranger, scanner, oracles } = world;
    const [directory, committee] = [world.directory.connect(stranger), world.committee.connect(stranger)];
    const calls = [
      () => directory.setActor(stranger, "Firm", 1),
      () => directory.enrolScanner(stranger, "Scanner"),
      () => directory.revokeScanner(scanner),
      () => committee.admit(stranger),
      () => committee.dismiss(oracles[0]),
      () => committee.setQuorum(1),
    ];
    for (const call of calls)
      await expect(call()).to.be.revertedWithCustomError(directory, "OwnableUnauthorizedAccount");
  });

  it("hands the committee to a new administrator once that one accepts", async () => {
    const { directory, committee, stranger } = world;
    await directory.transferOwnership(stranger);
    await directory.connect(stranger).acceptOwnership();
    await expect(committee.setQuorum(1)).to.be.revertedWithCustomError(directory, "OwnableUnauthorizedAccount");
    await expect(committee.connect(stranger).setQuorum(1)).to.emit(committee, "QuorumSet");
  });
});

describe("the administrator", () => {
  it("cannot renounce its office", async () => {
    const { directory, admin } = world;
    await expect(directory.renounceOwnership()).to.be.revertedWithCustomError(directory, "AdministratorRequired");
    await directory.transferOwnership(ZeroAddress);
    expect(await directory.isAdministrator(admin)).to.equal(true);
  });
});
