import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { type Audit, auditDossier } from "../../oracle/audit/audit-dossier.js";
import { auditFile, exportAudit } from "../../oracle/audit/audit-file.js";
import { auditText } from "../../oracle/audit/audit-text.js";
import { writeCar } from "../../oracle/audit/car.js";
import type { Case, CaseSettlement, Dossier } from "../../oracle/audit/dossier.js";
import { readDossier } from "../../oracle/audit/read-dossier.js";
import { signReport } from "../../oracle/chain/signing.js";
import { InputError, TransientError } from "../../oracle/errors.js";
import { Reason, unreadableFinding } from "../../oracle/evidence/report.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { EvidenceError, type Store } from "../../oracle/store/store.js";
import { BOX, deployForTests } from "../support/deployment.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { falseAccept, SupplyChain } from "../support/supply-chain.js";

const deployment = await deployForTests({ oracles: 3 });
const { admin, data } = deployment;
const chain = new SupplyChain(deployment);
const folder = temporaryFolder();

const honest = await chain.register(BOX, { label: "Box\u001b[2J" });
const accepted = await chain.ask(honest, undefined, { scanner: devWallet("scanner") });
await chain.answer(accepted);
const larger = await chain.ask(honest, scaled(BOX, 1.05));
await chain.answer(larger);

const excused = await chain.register(BOX);
const unfetched = await chain.ask(excused);
await chain.answer(unfetched, () => unreadableFinding(Reason.scanMissing));
const pending = await chain.ask(excused);

const wronged = await chain.register(BOX);
await chain.answer(await chain.ask(wronged), () => unreadableFinding(Reason.scanMalformed));
const swap = await chain.ask(wronged, scaled(BOX, 1.05));
// This unseats the two oracles that signed everything above.
await chain.refute(swap, await chain.answer(swap, falseAccept));

const dossier = await readDossier(admin, honest.id);
const audit = (...words: (string | number)[]) => runInProcess("audit", ...words, "--data", data);
const found = ({ differences }: Audit) => differences.map(({ request, about }) => `${request ?? "stone"} ${about}`);

function storeWith(changed: Record<string, () => Uint8Array>): Store {
  return { ...admin.store, get: async (cid, limits) => changed[cid]?.() ?? admin.store.get(cid, limits) };
}

function missing(): never {
  throw new EvidenceError("missing", "It is not in the store.");
}

describe("an audit against the chain", () => {
  it("agrees with honest reports, though their signers have since left the committee", async () => {
    const signers = [devWallet("oracle1").address, devWallet("oracle2").address];
    expect(await audit(honest.id)).toMatchObject({
      status: 0,
      agrees: true,
      differences: [],
      verifications: [
        { recomputed: "accepted", method: "exact", signers, scanner: devWallet("scanner").address },
        { recomputed: "rejected", method: "exact", signers, scanner: null },
      ],
    });
  });

  it("exits 1 on a false accept, and on sound evidence that was called malformed", async () => {
    const result = await audit(wronged.id);
    expect(result).toMatchObject({ status: 1, agrees: false, verifications: [{ agrees: false }, { agrees: false }] });
    expect(auditText(result)).toMatch(
      /sound today, and gives accepted.*says accepted, but the evidence gives rejected.*already overturned/s,
    );
  });

  it("only notes a scan that the oracles could not fetch, whether or not it is back", async () => {
    const record = await readDossier(admin, excused.id);
    const back = await auditDossier(record, admin.store);
    expect(back).toMatchObject({ agrees: true, notes: [{ message: expect.stringContaining("gives accepted") }] });
    const gone = await auditDossier(record, storeWith({ [unfetched.scanCid]: missing, [pending.scanCid]: missing }));
    expect(gone).toMatchObject({ agrees: true, notes: [{ about: "scan" }, { about: "scan" }] });
  });

  it("names each scan that is missing or altered", async () => {
    const result = await auditDossier(
      dossier,
      storeWith({ [accepted.scanCid]: missing, [larger.scanCid]: () => accepted.scan.bytes }),
    );
    expect(result.differences.map(({ request, message }) => [request, message.split(".")[0]])).toEqual([
      [1, "The scan is missing"],
      [2, "The scan is altered"],
    ]);
  });

  it("names an altered reference, and recomputes nothing from it", async () => {
    const result = await auditDossier(
      dossier,
      storeWith({ [dossier.stone.referenceCid]: () => honest.reference.bytes.slice(1) }),
    );
    expect(found(result)).toEqual(["stone reference", "1 verdict", "2 verdict"]);
  });

  it("fails, and finds no difference, when the store is down", async () => {
    const down: Store = { ...admin.store, get: () => Promise.reject(new TransientError("The store is down.")) };
    await expect(auditDossier(dossier, down)).rejects.toThrow("The store is down.");
  });

  it("prints a label as text", async () => {
    expect(auditText(await auditDossier({ ...dossier, cases: [] }, admin.store))).toContain('Stone 1 "Box\\u001b[2J"');
  });
});

describe("an audit of a record that was tampered with", async () => {
  const [first, second] = dossier.cases;
  const [settlement, other] = [first.settlement, second.settlement] as CaseSettlement[];
  const [one, two] = settlement.signatures;
  const stranger = await signReport(devWallet("dealer"), dossier, settlement.report);
  const withStone = (change: Partial<Dossier["stone"]>, cases: Case[] = []) => ({
    ...dossier,
    stone: { ...dossier.stone, ...change },
    cases,
  });
  const withCase = (change: Partial<Case>) => ({ ...dossier, cases: [{ ...first, ...change }] });
  const withSettlement = (change: Partial<CaseSettlement>) => withCase({ settlement: { ...settlement, ...change } });
  const { policy, weightUg } = dossier.stone;

  it.each<[string, Dossier, string[]]>([
    ["an inflated weight", withStone({ weightUg: weightUg + 200 }), ["stone weight"]],
    [
      "caps looser than the scanner needs",
      withStone({ policy: { ...policy, maxWidth: 2 * policy.maxWidth } }),
      ["stone policy"],
    ],
    [
      "a policy other than the signed one",
      withStone({ policy: { ...policy, requireAttestation: true } }, [second]),
      ["2 attestation", "2 report"],
    ],
    ["one signature twice", withSettlement({ signatures: [one, one] }), ["1 quorum"]],
    [
      "a signature of another report",
      withSettlement({ signatures: [one, other.signatures[1]] }),
      ["1 signature", "1 quorum"],
    ],
    [
      "a signature that is none",
      withSettlement({ signatures: [one, { ...two, signature: "0x" }] }),
      ["1 signature", "1 quorum"],
    ],
    ["a stranger's signature", withSettlement({ signatures: [one, stranger] }), ["1 signature", "1 quorum"]],
    [
      "another outcome on record",
      withSettlement({ recorded: { ...settlement.recorded, outcome: "rejected" } }),
      ["1 report"],
    ],
    ["a report moved to another request", withCase({ request: 9 }), ["9 report"]],
    [
      "an attestation moved to another scan",
      { ...dossier, cases: [{ ...second, attestation: first.attestation }] },
      ["2 attestation"],
    ],
    [
      "another chain",
      { ...withCase({}), chainId: 1 },
      ["1 attestation", "1 report", "1 signature", "1 signature", "1 quorum"],
    ],
  ])("names %s", async (_, tampered, differences) => {
    expect(found(await auditDossier(tampered, admin.store))).toEqual(differences);
  });
});

describe("an audit file", async () => {
  const path = join(folder, "stone.car");
  const online = await audit(honest.id, "--export", path);
  const bytes = readFileSync(path);
  const copy = join(folder, "copy.car");
  const auditBytes = (content: Uint8Array | string) => {
    writeFileSync(copy, content);
    return auditFile(copy);
  };
  const flipped = (at: number) => Uint8Array.from(bytes, (byte, place) => (place === at ? byte ^ 1 : byte));

  it("gives the same result with no chain or store, and says what it cannot show", async () => {
    const offline = await runInProcess("audit", path, "--data", join(folder, "nothing"));
    expect(offline).toMatchObject({
      status: 0,
      agrees: true,
      stone: online.stone,
      verifications: online.verifications,
    });
    expect(auditText(offline)).toMatch(/cannot show:.*on the chain.*committee.*left out/s);
  });

  it("keeps the differences that the chain's audit found", async () => {
    const { differences } = await audit(wronged.id, "--export", copy);
    expect(await runInProcess("audit", copy)).toMatchObject({ status: 1, differences });
  });

  it("keeps altered evidence as it was, and leaves missing evidence missing", async () => {
    await exportAudit(
      copy,
      dossier,
      storeWith({ [accepted.scanCid]: missing, [larger.scanCid]: () => accepted.scan.bytes }),
    );
    expect(auditText(await auditFile(copy))).toMatch(/The scan is missing.*The scan is altered/s);
  });

  it("names the scan in which one bit was changed", async () => {
    const at = bytes.indexOf(larger.scan.bytes) + 1000;
    expect(found(await auditBytes(flipped(at)))).toEqual(["2 scan"]);
  });

  it("never agrees, hangs or crashes when it is cut or altered anywhere", async () => {
    const random = seededRandom(1);
    const places = [
      ...Array.from({ length: 20 }, (_, step) => 5 * step),
      ...Array.from({ length: 25 }, () => bytes.length - 1 - random.integer(3500)),
    ];
    for (const content of [...places.map(flipped), ...places.map((at) => bytes.subarray(0, at))]) {
      const result = await auditBytes(content).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(InputError);
      else expect(result.agrees).toBe(false);
    }
  });

  it.each<[string, unknown, RegExp]>([
    ["a newer version", { format: "facetproof-audit", version: 3 }, /format version 3.*Upgrade/],
    ["someone else's CAR file", { photos: [] }, /not one that audit --export wrote/],
    [
      "a root with no dossier",
      { format: "facetproof-audit", version: 1, evidence: [] },
      /damaged: dossier: expected a link/,
    ],
  ])("refuses %s", async (_, root, cause) => {
    await writeCar(copy, async () => ({ root, result: undefined }));
    await expect(auditFile(copy)).rejects.toThrow(cause);
  });

  it("refuses a dossier that lists a request twice, or hides the report of a settled one", async () => {
    for (const cases of [[dossier.cases[0], dossier.cases[0]], [{ ...dossier.cases[0], settlement: undefined }]]) {
      await exportAudit(copy, { ...dossier, cases }, admin.store);
      await expect(auditFile(copy)).rejects.toThrow(/damaged: cases/);
    }
  });

  it.each([
    [["9"], /stone 9/],
    [[join(folder, "absent.car")], /no such file/],
    [[folder], /not a file|is a folder/],
    [[path, "--export"], /needs a stone's number/],
    [["1", "--export", join(folder, "absent", "stone.car")], /Cannot write/],
  ])("exits 2 on bad input %#", async (words, cause) => {
    expect(await audit(...words)).toEqual({ status: 2, error: expect.stringMatching(cause) });
  });
});
