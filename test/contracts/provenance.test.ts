import { expect } from "chai";
import { id } from "ethers";
import { beforeEach, describe, it } from "vitest";
import { encodeWitness } from "../../oracle/evidence/placement.js";
import { canonicalReference } from "../../oracle/evidence/reference.js";
import { box } from "../../oracle/simulation/shapes.js";
import { describeStone, freshWorld, passTime, Role, SETTINGS, type World } from "../support/contracts.js";
import { POLICY } from "../support/evidence.js";

const MM = 1_000_000;
const Lineage = { none: 0, declared: 1, proven: 2, refuted: 3 };
const NO_PAPERS = ["", "", "", "", ""];
const PAPERS = ["GIA", "2141438167", "BW 012345", "Botswana", "Belgium"];
const [large, small] = [3, 1].map((halfSide) => canonicalReference(box(halfSide, halfSide, halfSide)));
const stone = (reference, fields = {}) => describeStone({ evidence: { reference }, ...fields });
const at = (xMm) => ({ quaternion: [1, 0, 0, 0], centreNm: [xMm * MM, 0, 0], exit: 0, pit: [0, 0, 0] });

// Stone 2 is a cube from Botswana, which the cutter holds and may not loosen the policy of.
const ROUGH = 2;
let world: World;
beforeEach(async () => {
  world = await freshWorld();
  await cutterRegisters(stone(large));
});

async function cutterRegisters(description, proofRequired = false) {
  const { directory, cutter } = world;
  await directory.setActor(cutter, "Cutter", 1 << Role.registrar);
  await by(cutter).register(description, "Botswana", PAPERS, proofRequired);
  await directory.setActor(cutter, "Cutter", 1 << Role.cutter);
}

const by = (account) => world.provenance.connect(account);
const cut = (stoneId, children, placements = []) => by(world.cutter).cut(stoneId, children, placements);
const refused = (call, error) => expect(call).to.be.revertedWithCustomError(world.provenance, error);
const lineages = async () => (await world.provenance.descents(1, 99)).map(({ lineage }) => lineage);
const origins = async () => (await world.registry.stones(1, 99)).map(({ origin }) => origin);

describe("a child's policy", () => {
  const loosened = (child, field, parentId = ROUGH) =>
    expect(world.registry.connect(world.cutter).cut(parentId, [child]))
      .to.be.revertedWithCustomError(world.registry, "PolicyLoosened")
      .withArgs(parentId, field);

  it("may be looser in no field when a stone is cut into itself", async () => {
    const { requireAttestation, maxDroppedPpm, ...numbers } = POLICY;
    for (const [field, value] of Object.entries(numbers)) {
      await loosened(stone(large, { policy: { [field]: field === "minInner" ? value - 1 : value + 1 } }), field);
    }
    await cutterRegisters(stone(large, { policy: { requireAttestation: true, maxDroppedPpm: 5 } }));
    await loosened(stone(small, { policy: { maxDroppedPpm: 5 } }), "requireAttestation", 3);
    await loosened(stone(small, { policy: { requireAttestation: true } }), "maxDroppedPpm", 3);
  });

  it("has its own caps and dents, and adds no more than its own roughness to the scanner's errors", async () => {
    const rough = {
      maxWidth: 4e8,
      minInner: 8e8,
      maxOuter: 12e8,
      dentNm: 1200,
      facetShiftNm: 1300,
      scaleErrorPpm: 1400,
    };
    await loosened(stone(small, { policy: { ...rough, facetShiftNm: 1301 } }), "facetShiftNm");
    await loosened(stone(small, { policy: { ...rough, scaleErrorPpm: 1401 } }), "scaleErrorPpm");
    await loosened(stone(small, { policy: { dentNm: 1e6, facetShiftNm: 2063 } }), "facetShiftNm");
    await cut(ROUGH, [stone(small, { policy: rough })]);
  });

  it("cannot be loosened a little at a time", async () => {
    const step = (serial, facetShiftNm) =>
      stone(small, { referenceHash: id(serial), policy: { dentNm: 1200, facetShiftNm } });
    await cut(ROUGH, [step("first", 1300)]);
    await loosened(step("second", 1301), "facetShiftNm", 3);
    await cut(3, [step("second", 1300)]);
  });

  it("is a registrar's to choose, and then binds the next cutter", async () => {
    const { directory, cutter } = world;
    await directory.setActor(cutter, "Cutter", (1 << Role.cutter) | (1 << Role.registrar));
    await cut(ROUGH, [stone(large, { policy: { noiseNm: 9000, facetShiftNm: 9000 } })]);
    await directory.setActor(cutter, "Cutter", 1 << Role.cutter);
    await cut(3, [stone(small, { policy: { noiseNm: 9000, facetShiftNm: 9001 } })]);
  });
});

describe("a cut", () => {
  it("is proven with a placement for each child, and declared with none", async () => {
    const { provenance } = world;
    await refused(cut(ROUGH, [stone(small), stone(small)], [at(0)]), "WrongListLength");
    await expect(cut(ROUGH, [stone(small), stone(small)], [at(-1.5), at(1.5)])).to.emit(provenance, "ChildPlaced");
    await cut(3, [stone(small)]);
    expect(await lineages()).to.deep.equal([Lineage.none, Lineage.proven, Lineage.proven, Lineage.declared]);
    expect([...(await provenance.placementOf(4)).centreNm]).to.deep.equal([1.5 * MM, 0, 0]);
    await refused(provenance.placementOf(5), "NotPlaced");
    await refused(provenance.descentOf(6), "UnknownStone");
  });

  it("must be proven in every generation once a registrar requires it", async () => {
    await cutterRegisters(stone(large), true);
    await refused(world.registry.connect(world.cutter).cut(3, [stone(small)]), "PlacementRequired");
    await cut(3, [stone(small)], [at(0)]);
    await refused(cut(4, [stone(small)]), "PlacementRequired");
  });

  it("can be made to need proof later, by a registrar with a part in the stone", async () => {
    const { provenance, directory, cutter } = world;
    await cut(ROUGH, [stone(small)]);
    await refused(provenance.requireProof(3), "NotHolder");
    await expect(by(cutter).requireProof(ROUGH)).to.be.revertedWithCustomError(directory, "MissingRole");
    await directory.setActor(cutter, "Cutter", (1 << Role.cutter) | (1 << Role.registrar));
    await by(cutter).requireProof(ROUGH);
    await refused(cut(3, [stone(small)]), "PlacementRequired");
  });

  it("stops after 32 generations", async () => {
    for (let generation = 0; generation < 32; generation++) await cut(ROUGH + generation, [stone(small)]);
    await refused(cut(ROUGH + 32, [stone(small)]), "TooManyGenerations");
    expect((await world.registry.stoneOf(ROUGH + 32)).origin).to.equal("Botswana");
  });
});

describe("refuting a placement", () => {
  const protrudes = (stoneId, xMm, parent = large, child = small) => {
    const witness = encodeWitness(parent, { reference: child }, { fault: "protrudes", pointNm: [xMm * MM, 0, 0] });
    return world.disputes.refutePlacement(stoneId, parent.head, child.head, witness);
  };
  const overlap = (firstId, secondId, xMm, first = small) =>
    world.disputes.refuteOverlap(firstId, first.head, secondId, small.head, [xMm * MM, 0, 0]);
  const fails = (call, error) => expect(call).to.be.revertedWithCustomError(world.disputes, error);

  it("takes the origin from the child and all that is cut from it, and not from its sibling", async () => {
    await cut(ROUGH, [stone(small), stone(small)], [at(-1.5), at(2.5)]);
    await cut(4, [stone(small)], [at(0)]);
    await expect(protrudes(4, 3.25)).to.emit(world.provenance, "LineageRefuted").withArgs(4);
    expect(await lineages()).to.deep.equal([Lineage.none, Lineage.proven, Lineage.refuted, Lineage.proven]);
    expect(await origins()).to.deep.equal(["Botswana", "Botswana", "", ""]);
    expect((await world.provenance.descentOf(5)).originLost).to.equal(true);
    await fails(protrudes(4, 3.25), "AlreadyRefuted");
  });

  it("needs a point that shows it, and the two stones' own references", async () => {
    await cut(ROUGH, [stone(small)], [at(2)]);
    await fails(protrudes(3, 3.25), "PlacementHolds");
    await fails(protrudes(3, 2.5, small, small), "WrongReference");
    await fails(protrudes(3, 3.25, large, large), "WrongReference");
    await refused(protrudes(ROUGH, 3.25), "NotPlaced");
  });

  it("refutes both of two children that share a point, even if one is refuted already", async () => {
    await cut(ROUGH, [stone(small), stone(small)], [at(1), at(2.5)]);
    await protrudes(4, 3.25);
    await fails(overlap(3, 4, 1), "PlacementHolds");
    await fails(overlap(3, 4, 1.75, large), "WrongReference");
    await overlap(3, 4, 1.75);
    expect(await origins()).to.deep.equal(["Botswana", "", ""]);
    await fails(overlap(3, 4, 1.75), "AlreadyRefuted");
  });

  it("does not set a child against itself, or against another stone's", async () => {
    await cut(ROUGH, [stone(small)], [at(0)]);
    await cut(3, [stone(small)], [at(0)]);
    await fails(overlap(3, 3, 0), "NotSiblings");
    await fails(overlap(3, 4, 0), "NotSiblings");
  });
});

describe("enrolling a chipped stone again", () => {
  const { weightUg } = stone(large);
  const chipped = (fields = {}) => stone(large, { referenceHash: id("chipped"), ...fields });
  const reenrol = (description, placements = []) => by(world.laboratory).reenrol(ROUGH, description, placements);
  const offer = () => world.custody.connect(world.cutter).offer(ROUGH, world.laboratory);

  it("keeps its holder, origin and papers, and names the laboratory", async () => {
    const { provenance, registry, custody, cutter, laboratory } = world;
    await offer();
    await expect(reenrol(chipped(), [at(0)]))
      .to.emit(provenance, "StoneReenrolled")
      .withArgs(ROUGH, 3, laboratory.address);
    const { parentId, origin, registrar } = await registry.stoneOf(3);
    expect([parentId, origin, registrar, await custody.ownerOf(3)]).to.deep.equal([
      ROUGH,
      "Botswana",
      laboratory.address,
      cutter.address,
    ]);
    expect([...(await provenance.descentOf(3))]).to.deep.equal([Lineage.proven, true, false, false]);
    expect([...(await provenance.papersOf(3))]).to.deep.equal(PAPERS);
    await refused(reenrol(chipped()), "StoneRetired");
  });

  it("needs a laboratory, the holder's offer, about the old weight and no looser policy", async () => {
    const { directory, cutter } = world;
    await expect(by(cutter).reenrol(ROUGH, chipped(), [])).to.be.revertedWithCustomError(directory, "MissingRole");
    await refused(reenrol(chipped()), "NotHolder");
    await offer();
    await refused(reenrol(chipped({ weightUg: Math.ceil(weightUg * 1.01) + 1 })), "ChildrenTooHeavy");
    await refused(reenrol(chipped({ policy: { noiseNm: POLICY.noiseNm + 1 } })), "PolicyLoosened");
    await reenrol(chipped({ weightUg: Math.floor(weightUg * 1.01) }));
  });
});

describe("a stone's papers", () => {
  it("are kept field by field, and are not inherited by what is cut from it", async () => {
    await cut(ROUGH, [stone(small)]);
    expect((await world.provenance.papersPage(0, 9)).map((papers) => [...papers])).to.deep.equal([
      NO_PAPERS,
      PAPERS,
      NO_PAPERS,
    ]);
    await expect(by(world.cutter).setPapers(3, PAPERS)).to.emit(world.provenance, "PapersSet");
    expect((await world.provenance.papersOf(3)).reportNumber).to.equal("2141438167");
  });

  it("are replaced only by a holder who described the stone or has the standing", async () => {
    const { custody, directory, cutter, dealer, laboratory } = world;
    await refused(by(laboratory).setPapers(ROUGH, NO_PAPERS), "NotHolder");
    for (const place of NO_PAPERS.keys())
      await refused(by(cutter).setPapers(ROUGH, NO_PAPERS.with(place, "x".repeat(257))), "TextTooLong");
    await custody.announceRecovery(ROUGH, dealer);
    await passTime(SETTINGS.recoveryDelay);
    await custody.completeRecovery(ROUGH);
    await expect(by(dealer).setPapers(ROUGH, NO_PAPERS)).to.be.revertedWithCustomError(directory, "MissingRole");
    await directory.setActor(dealer, "Now a laboratory", 1 << Role.laboratory);
    await by(dealer).setPapers(ROUGH, NO_PAPERS);
  });
});

describe("the calls between the contracts", () => {
  it("are refused to everyone else", async () => {
    const { provenance, registry, admin } = world;
    await refused(provenance.registerFor(admin, stone(small), ""), "NotRegistry");
    await refused(provenance.cutFor(world.cutter, ROUGH, [stone(small)]), "NotRegistry");
    await refused(provenance.refuteLineage(ROUGH), "NotDisputes");
    await refused(provenance.disproveCut(ROUGH), "NotCustody");
    await expect(registry.addStone(9, 0, admin, admin, id(""), POLICY)).to.be.revertedWithCustomError(
      registry,
      "NotProvenance",
    );
    await expect(registry.retireStone(1, admin, world.miner, 9, 1)).to.be.revertedWithCustomError(
      registry,
      "NotProvenance",
    );
  });
});
