import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { describeStone } from "../../oracle/actor/description.js";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { setStolen } from "../../oracle/chain/actions/set-stolen.js";
import { TransientError } from "../../oracle/errors.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { findStones } from "../../oracle/indexer/find.js";
import { identifySpecimen } from "../../oracle/indexer/identify.js";
import { indexPathOf } from "../../oracle/indexer/open.js";
import { readRepeats } from "../../oracle/indexer/repeats.js";
import { specimenOfReference } from "../../oracle/lookup/specimen.js";
import { connectReadOnly } from "../../oracle/settings/connect.js";
import { box } from "../../oracle/simulation/shapes.js";
import { deployForTests } from "../support/deployment.js";
import { temporaryFolder } from "../support/folder.js";
import { bendLogs } from "../support/history.js";
import { cutTo, knownOf } from "../support/parcel.js";
import { spawnCommand } from "../support/spawn.js";
import { scanFile } from "../support/stone-files.js";

const { data, admin } = await deployForTests();
const path = indexPathOf(admin);
const random = seededRandom(5);
let size = 2;
const newStone = () => knownOf(cutTo(box(2, 3, ++size), random));
const register = async (label, stone = newStone()) => (await registerStone(admin, { ...stone, label })).id;
const found = async (text, client = admin) => (await findStones(client, text)).stones.map(({ id }) => id);
const matched = async ({ reference }, client = admin) =>
  (await identifySpecimen(client, specimenOfReference(reference))).matches.map(({ id }) => id);
const first = newStone();
await register("First", first);

describe("the index", () => {
  it("follows new stones and changed ones", async () => {
    expect(await found("first")).toEqual([1]);
    const id = await register("Second");
    await setStolen(admin, { stoneId: 1, stolen: true });
    expect([await found("second"), await found("stolen")]).toEqual([[id], [1]]);
    await setStolen(admin, { stoneId: 1, stolen: false });
    expect(await found("stolen")).toEqual([]);
  });

  it("is right after a reorganisation that gives a number to another stone", async () => {
    const [lost, kept] = [newStone(), newStone()];
    const snapshot = await admin.provider.send("evm_snapshot", []);
    const id = await register("Lost", lost);
    await register("Lost copy", first);
    const { transaction } = await setStolen(admin, { stoneId: 1, stolen: true });
    expect([await matched(lost), await found(transaction)]).toEqual([[id], [1]]);
    expect((await readRepeats(admin, [1])).stones.get(1).repeats).toHaveLength(1);
    await admin.provider.send("evm_revert", [snapshot]);
    const other = await connectReadOnly({ data });
    const { registry } = other.contracts;
    const signer = await other.provider.getSigner(admin.signer.address);
    await registry.connect(signer).register(await describeStone(admin, { ...kept, label: "Kept" }), "");
    for (let block = 0; block < 3; block++) await other.provider.send("evm_mine", []);
    expect([await found("lost"), await found("kept"), await found("stolen"), await found(transaction)]).toEqual([
      [],
      [id],
      [],
      [],
    ]);
    expect([await matched(lost), await matched(kept)]).toEqual([[], [id]]);
    expect((await readRepeats(admin, [1])).stones.get(1).repeats).toEqual([]);
  });

  it("is built again when it is deleted or damaged while in use", async () => {
    rmSync(dirname(path), { recursive: true });
    expect(await matched(first)).toEqual([1]);
    writeFileSync(path, Buffer.alloc(statSync(path).size, "x"));
    expect(await found("first")).toEqual([1]);
    expect(await matched(first)).toEqual([1]);
    expect(existsSync(path)).toBe(true);
  });

  it("is temporary where it cannot be written", async () => {
    const blocked = temporaryFolder();
    writeFileSync(join(blocked, "index"), "");
    expect(await found("first", await connectReadOnly({ data: blocked, deployment: admin.deployment }))).toEqual([1]);
  });

  it("loses nothing and stays unlocked when a process is killed in the middle of a write", async () => {
    const writer = `
      const db = new (require("libsql"))(process.argv[1]);
      db.exec("pragma cache_size = 1; begin immediate; delete from stones; delete from records; delete from signatures");
      db.exec("insert into signatures values (1, zeroblob(1000000))");
      console.log("writing");
      setInterval(() => {}, 1000);`;
    const child = spawn(process.execPath, ["-e", writer, path], { stdio: ["ignore", "pipe", "inherit"] });
    await once(child.stdout, "data");
    child.kill("SIGKILL");
    await once(child, "exit");
    expect(existsSync(`${path}-journal`)).toBe(true);
    expect([await found("first"), await matched(first)]).toEqual([[1], [1]]);
  });

  it("is shared by processes that build it at once", async () => {
    rmSync(dirname(path), { recursive: true });
    const runs = await Promise.all(
      [1, 2, 3].map(() => spawnCommand(["identify", scanFile(first.reference.polytope), "--data", data])),
    );
    expect(runs.map(({ stdout }) => stdout.split("\n")[0])).toEqual(
      runs.map(() => 'The same stone as stone 1 "First".'),
    );
  });

  it("reads the logs of a node that limits their range, and asks again for those that it left out", async () => {
    const client = await connectReadOnly({ deployment: admin.deployment });
    bendLogs(client, ({ fromBlock, toBlock }, forward) =>
      toBlock - fromBlock > 1 ? Promise.reject(new Error("too wide")) : forward(),
    );
    expect(await found("first", client)).toEqual([1]);
    bendLogs(client, () => []);
    await setStolen(admin, { stoneId: 1, stolen: true });
    const id = await register("Unlogged");
    expect(await found("unlogged", client)).toEqual([id]);
    bendLogs(client, (_, forward) => forward());
    await admin.provider.send("evm_mine", []);
    expect(await found("stolen", client)).toEqual([1]);
  });

  it("counts a reference that cannot be fetched, and takes it in once it can", async () => {
    const client = await connectReadOnly({ deployment: admin.deployment });
    const down = { ...client, store: { get: () => Promise.reject(new TransientError("It is down.")) } };
    const specimen = specimenOfReference(first.reference);
    const count = Number(await admin.contracts.registry.stoneCount());
    expect(await identifySpecimen(down, specimen)).toMatchObject({ matches: [], unavailable: count, complete: false });
    const up = { ...client, store: admin.store };
    expect(await identifySpecimen(up, specimen)).toMatchObject({
      matches: [{ id: 1 }],
      unavailable: 0,
      complete: true,
    });
    // The reference of a stolen stone is kept, so unpinning it hides nothing.
    expect(await matched(first, down)).toEqual([1]);
  });
});
