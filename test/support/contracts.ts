import { type AddressLike, type Signer, toBeHex, ZeroAddress } from "ethers";
import hardhat from "hardhat";
import type { Committee } from "../../oracle/chain/generated/contracts/Committee.js";
import { Appeals__factory } from "../../oracle/chain/generated/factories/contracts/Appeals__factory.js";
import { Committee__factory } from "../../oracle/chain/generated/factories/contracts/Committee__factory.js";
import { Custody__factory } from "../../oracle/chain/generated/factories/contracts/Custody__factory.js";
import { Directory__factory } from "../../oracle/chain/generated/factories/contracts/Directory__factory.js";
import { Disputes__factory } from "../../oracle/chain/generated/factories/contracts/Disputes__factory.js";
import { Provenance__factory } from "../../oracle/chain/generated/factories/contracts/Provenance__factory.js";
import { Registry__factory } from "../../oracle/chain/generated/factories/contracts/Registry__factory.js";
import { findRefutation } from "../../oracle/evidence/exact.js";
import type { Policy } from "../../oracle/evidence/policy.js";
import { referenceHash, weightUgOf } from "../../oracle/evidence/reference.js";
import { type Finding, Reason, type Report, unreadableFinding } from "../../oracle/evidence/report.js";
import {
  ATTESTATION_TYPES,
  decodePolicy,
  encodeReport,
  REPORT_TYPES,
  signingDomain,
  subjectOf,
} from "../../oracle/evidence/signed.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { type Evidence, narrowed, POLICY, simulatedEvidence } from "./evidence.js";

export const SETTINGS = {
  requiredBond: 1_000_001n,
  disputeWindow: 86_400,
  requestTimeout: 3600,
  challengeLifetime: 600,
  quorum: 2,
  requestFee: 0,
  appealBond: 1001n,
  appealPeriod: 7200,
  acceptLifetime: 10 * 86_400,
  recoveryDelay: 30 * 86_400,
};
export const Role = { miner: 0, cutter: 1, laboratory: 2, dealer: 3, retailer: 4, registrar: 5 };
export const Status = { pending: 1, settled: 2, expired: 3, overturned: 4 };
export const Standing = { none: 0, disputable: 1, final: 2, discredited: 3, void: 4, disproven: 5 };
export const Ruling = { open: 1, upheld: 2, replaced: 3, void: 4, lapsed: 5 };
export const UNATTESTED = { signer: ZeroAddress, signature: "0x" };
export const CID = "bafkreihdwdcefgh4dqkjv67uzcmw7ojee6xedzdetojuzjevtenxquvyku";

export const EVIDENCE = simulatedEvidence(roundBrilliant());
export const REJECTION: Finding = { ...EVIDENCE.finding, outcome: "rejected", reasons: Reason.facets };
export const MISSING = unreadableFinding(Reason.scanMissing);
/** False by the least that can be: its outer radius is one unit short. */
export const LIE = narrowed(EVIDENCE.finding, { outer: 1 });

export type Account = Signer & { address: string };
export type World = Awaited<ReturnType<typeof deployWorld>>;

export function describeStone({ evidence = EVIDENCE, policy = {} as Partial<Policy>, ...fields } = {}) {
  const { reference } = evidence;
  return {
    referenceHash: referenceHash(reference),
    policy: { ...POLICY, ...policy },
    weightUg: weightUgOf(reference),
    referenceCid: CID,
    label: "Round brilliant",
    ...fields,
  };
}

/** A commitment that no scan has, for requests that are never refuted. */
export function madeUpCommitment(serial: number, pointCount = EVIDENCE.scan.count): string {
  return toBeHex((BigInt(serial) << 32n) + BigInt(pointCount), 32);
}

/** Mines a block just over so many seconds after the latest. */
export async function passTime(seconds: number): Promise<void> {
  const { timestamp } = await hardhat.network.provider.send("eth_getBlockByNumber", ["latest", false]);
  await hardhat.network.provider.send("evm_mine", [Number(timestamp) + seconds + 1]);
}

export async function setNextTime(timestamp: bigint): Promise<void> {
  await hardhat.network.provider.send("evm_setNextBlockTimestamp", [Number(timestamp)]);
}

let snapshot: { world: World; id: string } | undefined;

/** The contracts on Hardhat's chain with three oracles, a quorum of two, and stone 1 held by the miner. */
export async function freshWorld(): Promise<World> {
  if (snapshot) await hardhat.network.provider.send("evm_revert", [snapshot.id]);
  const world = snapshot?.world ?? (await deployWorld());
  snapshot = { world, id: await hardhat.network.provider.send("evm_snapshot") };
  return world;
}

/** All but the last transaction of a deployment. */
export async function deployParts(admin: Account, changes: Partial<typeof SETTINGS> = {}) {
  const settings = { ...SETTINGS, ...changes };
  const { requiredBond, disputeWindow, quorum, acceptLifetime, recoveryDelay, appealBond, appealPeriod } = settings;
  const directory = await new Directory__factory(admin).deploy(admin);
  const parts = {
    directory,
    committee: await new Committee__factory(admin).deploy(directory, requiredBond, disputeWindow, quorum),
    custody: await new Custody__factory(admin).deploy(directory, acceptLifetime, recoveryDelay),
    provenance: await new Provenance__factory(admin).deploy(directory),
    disputes: await new Disputes__factory(admin).deploy(directory),
    appeals: await new Appeals__factory(admin).deploy(directory, appealBond, appealPeriod),
  };
  return { ...parts, registry: await new Registry__factory(admin).deploy(parts, settings) };
}

async function deployWorld() {
  const accounts: Account[] = await hardhat.ethers.getSigners();
  const [admin, miner, cutter, laboratory, dealer, retailer, scanner, stranger, ...others] = accounts;
  const actors = { miner, cutter, laboratory, dealer, retailer };
  const { disputes, appeals, ...contracts } = await deployParts(admin);
  const { directory, registry, committee } = contracts;
  const completion = await directory.setRegistry(registry);
  const [oracles, spares] = [others.slice(0, 3), others.slice(3)];
  for (const [name, actor] of Object.entries(actors)) {
    const registrar = actor === miner ? 1 << Role.registrar : 0;
    await directory.setActor(actor, name, (1 << Role[name as keyof typeof actors]) | registrar);
  }
  await directory.enrolScanner(scanner, "Bench scanner");
  for (const oracle of oracles) await seat({ committee }, oracle);
  await registry.connect(miner).register(describeStone(), "North Pit");
  const domain = signingDomain((await hardhat.ethers.provider.getNetwork()).chainId, await registry.getAddress());
  const open = { disputes: disputes.connect(stranger), appeals: appeals.connect(stranger) };
  const deployments = [...Object.values(contracts), disputes, appeals].map((each) => each.deploymentTransaction());
  return {
    ...actors,
    ...contracts,
    ...open,
    accounts: accounts.slice(0, 13),
    deployments: [...deployments, completion],
    admin,
    scanner,
    stranger,
    oracles,
    spares,
    domain,
  };
}

export async function seat({ committee }: { committee: Committee }, oracle: AddressLike) {
  await committee.postBond(oracle, { value: SETTINGS.requiredBond });
  return committee.admit(oracle);
}

/** Has the laboratory request a verification, and returns the request's number. */
export async function request(world: World, commitment = EVIDENCE.commitment, stoneId = 1): Promise<number> {
  await world.registry
    .connect(world.laboratory)
    .requestVerification(stoneId, commitment, CID, UNATTESTED, { value: await world.registry.requestFee() });
  return Number(await world.registry.requestCount());
}

export async function reportOn(world: World, requestId: number, finding = EVIDENCE.finding): Promise<Report> {
  const { stoneId, commitment } = await world.registry.requestOf(requestId);
  const { referenceHash, policy } = (await world.registry.stoneOf(stoneId)).description;
  const subject = subjectOf({ stoneId: Number(stoneId), referenceHash, policy: decodePolicy(policy), commitment });
  return { ...finding, requestId, subject };
}

export function sign(domain: World["domain"], struct: ReturnType<typeof encodeReport>, signers: Account[]) {
  return Promise.all(
    signers.map(async (signer) => ({
      signer: signer.address,
      signature: await signer.signTypedData(domain, REPORT_TYPES, struct),
    })),
  );
}

/** By default the first two oracles sign, which makes the quorum, and the administrator sends their signatures. */
export async function submit(world: World, report: Report, signers = world.oracles.slice(0, 2), sender = world.admin) {
  const struct = encodeReport(report);
  return world.registry.connect(sender).submitReport(struct, await sign(world.domain, struct, signers));
}

/** Requests a verification and settles it with the finding. */
export async function settle(world: World, finding = EVIDENCE.finding, commitment = EVIDENCE.commitment, stoneId = 1) {
  const report = await reportOn(world, await request(world, commitment, stoneId), finding);
  await submit(world, report);
  return report;
}

export function refute(world: World, report: Report, { reference, scan }: Evidence = EVIDENCE) {
  const proof = findRefutation(reference, scan, report);
  if (!proof) throw new Error("No point refutes this report.");
  return world.disputes.refute(encodeReport(report), reference.head, proof);
}

/** Has an account request a verification of stone 1 with a new made-up scan, and settles it with the finding. */
export async function settleFor(
  world: World,
  requester: Account,
  finding = EVIDENCE.finding,
  { attested = false } = {},
) {
  const registry = world.registry.connect(requester);
  const commitment = madeUpCommitment(1000 + Number(await registry.requestCount()));
  const attestation = attested ? await attest(world, requester, commitment) : UNATTESTED;
  await registry.requestVerification(1, commitment, CID, attestation);
  const report = await reportOn(world, Number(await registry.requestCount()), finding);
  await submit(world, report);
  return report;
}

/** Draws a challenge for stone 1, and has the scanner sign it with the commitment. */
export async function attest({ registry, scanner, domain }: World, requester: Account, commitment: string) {
  await registry.connect(requester).issueChallenge(1);
  const { value: challenge } = await registry.challengeOf(1, requester);
  const signature = await scanner.signTypedData(domain, ATTESTATION_TYPES, { stoneId: 1, commitment, challenge });
  return { signer: scanner.address, signature };
}

/** Has the stranger appeal, and returns the appeal's number. */
export async function appeal({ appeals }: World, report: Report): Promise<number> {
  await appeals.appeal(encodeReport(report), { value: SETTINGS.appealBond });
  return Number(await appeals.appealCount());
}

/** Each oracle in turn votes for the report, in the latest appeal of its request. Returns the last transaction. */
export async function vote(world: World, report: Report, voters: Account[]) {
  const [appealId, struct] = [await world.appeals.latestAppealOf(report.requestId), encodeReport(report)];
  const sent = [];
  for (const voter of voters) {
    const [{ signature }] = await sign(world.domain, struct, [voter]);
    sent.push(await world.appeals.connect(voter).vote(appealId, struct, signature));
  }
  return sent[sent.length - 1];
}

/** Seats two more oracles, and returns all five. The first two still make the quorum. */
export async function seatFive(world: World): Promise<Account[]> {
  for (const oracle of world.spares.slice(0, 2)) await seat(world, oracle);
  return [...world.oracles, ...world.spares.slice(0, 2)];
}

/** Gives an account code that refuses all ether, and returns a function that takes the code away. */
export async function refuseEther({ address }: Account): Promise<() => Promise<unknown>> {
  await hardhat.network.provider.send("hardhat_setCode", [address, "0x5f5ffd"]);
  return () => hardhat.network.provider.send("hardhat_setCode", [address, "0x"]);
}

/** What the contracts hold must be, to the wei, what they owe or have forfeited. Returns each one's surplus. */
export async function surpluses({ registry, committee, appeals, accounts }: World): Promise<bigint[]> {
  const sum = async (amounts: Promise<bigint>[]) => (await Promise.all(amounts)).reduce((a, b) => a + b, 0n);
  const free = async (payer: Pick<Committee, "owedTo" | "getAddress">) =>
    (await hardhat.ethers.provider.getBalance(payer)) - (await sum(accounts.map((account) => payer.owedTo(account))));
  const requestIds = Array.from({ length: Number(await registry.requestCount()) }, (_, place) => place + 1);
  const fees = await sum((await registry.pendingRequests(0, requestIds.length)).map(({ id }) => registry.feeOf(id)));
  const bonds = await sum(accounts.map(async (account) => (await committee.oracleOf(account)).bond));
  const rewards = await sum(requestIds.map((id) => committee.rewardOf(id)));
  const staked = BigInt((await appeals.openAppeals(0, requestIds.length)).length) * SETTINGS.appealBond;
  return [
    (await free(registry)) - fees,
    (await free(committee)) - bonds - rewards - (await committee.forfeited()),
    (await free(appeals)) - staked,
  ];
}
