import { readFileSync } from "node:fs";
import { expect } from "chai";
import { Contract, Interface } from "ethers";
import { beforeEach, describe, it } from "vitest";
import { findRefutation } from "../../oracle/evidence/exact.js";
import { encodeReport } from "../../oracle/evidence/signed.js";
import {
  CID,
  describeStone,
  EVIDENCE,
  freshWorld,
  LIE,
  madeUpCommitment,
  passTime,
  reportOn,
  SETTINGS,
  Status,
  sign,
  UNATTESTED,
  type World,
} from "../support/contracts.js";

const ABI = JSON.parse(readFileSync(new URL("abi-1.0.0.json", import.meta.url), "utf8"));

let world: World;
beforeEach(async () => {
  world = await freshWorld();
});

/** A contract as a program written for 1.0.0 sees it. */
const old = (name, signer = world.admin) => new Contract(world[name.toLowerCase()].target, ABI[name], signer);

/** Leaves out what no caller can see: a function's taking ether or changing nothing, and the name of a sole result. */
function fragmentsOf(abi: Interface): string[] {
  return new Interface(abi.format()).fragments.map((fragment) => {
    const { payable, constant, stateMutability, outputs, ...rest } = JSON.parse(fragment.format("json"));
    const results = outputs?.length === 1 ? [{ ...outputs[0], name: "" }] : outputs;
    return JSON.stringify({ ...rest, results, view: stateMutability === "view" });
  });
}

describe("the ABI of 1.0.0", () => {
  it.each(Object.keys(ABI))("keeps every function, event and error of %s, with its names and structs", (name) => {
    const kept = fragmentsOf(world[name.toLowerCase()].interface);
    expect(fragmentsOf(new Interface(ABI[name])).filter((fragment) => !kept.includes(fragment))).to.deep.equal([]);
  });

  it("still finds the version that it demands, and every contract through the registry", async () => {
    expect(await old("Registry").PROTOCOL_VERSION()).to.equal(1);
    expect(await world.registry.NEWEST_PROTOCOL()).to.equal(2);
    for (const name of ["directory", "committee", "custody", "disputes"]) {
      expect(await old("Registry")[name]()).to.equal(world[name].target);
    }
    for (const name of ["Committee", "Custody", "Disputes"]) {
      expect(await old(name).registry()).to.equal(world.registry.target);
    }
  });

  it("takes a stone from the mine through a cut to a refutation", async () => {
    const { miner, cutter, stranger, oracles, domain } = world;
    const registry = old("Registry", cutter);
    const verify = async (stoneId, commitment, finding) => {
      await registry.requestVerification(stoneId, commitment, CID, UNATTESTED);
      const [{ id }] = await registry.pendingRequests(0, 10);
      const struct = encodeReport(await reportOn(world, Number(id), { ...finding, matcherVersion: 1 }));
      for (const signature of await sign(domain, struct, oracles.slice(0, 2)))
        await registry.submitReport(struct, [signature]);
      return struct;
    };

    await old("Custody", miner).offer(1, cutter);
    await verify(1, madeUpCommitment(1), EVIDENCE.finding);
    await old("Custody", cutter).take(1, 1);
    await passTime(SETTINGS.disputeWindow);
    await expect(registry.cut(1, [describeStone()]))
      .to.emit(registry, "StoneCut")
      .withArgs(1, cutter.address, 2, 1);
    expect(await registry.isFinalAccept(1)).to.equal(true);
    expect((await registry.stoneOf(2)).origin).to.equal("North Pit");

    const { reference, scan } = EVIDENCE;
    const lie = await verify(2, EVIDENCE.commitment, LIE);
    const refuted = old("Disputes", stranger).refute(lie, reference.bytes, findRefutation(reference, scan, LIE));
    await expect(refuted).to.changeEtherBalance(stranger, SETTINGS.requiredBond);
    expect((await registry.historyOf(2, 0, 10)).map(({ status }) => status)).to.deep.equal([Status.overturned]);
  });
});
