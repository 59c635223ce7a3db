import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, it, vi } from "vitest";
import { registerStone } from "../../oracle/actor/register-stone.js";
import { screenStone } from "../../oracle/actor/screen-stone.js";
import { auditText } from "../../oracle/audit/audit-text.js";
import { readHistory } from "../../oracle/audit/history.js";
import { startExplorer } from "../../oracle/explorer/server.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { readAlerts } from "../../oracle/indexer/alerts.js";
import { NO_LOG } from "../../oracle/service/log.js";
import { startOracle } from "../../oracle/service/oracle/node.js";
import { startWatcher } from "../../oracle/service/watcher/watcher.js";
import { connectReadOnly } from "../../oracle/settings/connect.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { withNewCrown } from "../../oracle/simulation/recut.js";
import { deployForTests } from "../support/deployment.js";
import { bendLogs, exported } from "../support/history.js";
import { runInProcess } from "../support/in-process.js";
import { cutTo, knownOf } from "../support/parcel.js";
import { referenceFile, scanFile } from "../support/stone-files.js";

const MARQUISE = "../shared/data/stones/marquise_054ct_scan";
const { data, admin, as } = await deployForTests();
const old = await deployForTests({ protocol: 1 });
const oracle = await startOracle({ client: await as("oracle1"), threads: 1 });
afterAll(() => oracle.stop());
const run = (name, ...words) => runInProcess(name, ...words, "--data", data);
const random = seededRandom(9);
const stone = cutTo(roundBrilliant(), random);
const disguised = withNewCrown(stone, random);

describe("a stolen stone", () => {
  it("is warned of as a repeat before the theft is reported, or refused on request", async () => {
    await run("register", referenceFile(stone), "--label", "Lot 1", "--origin", "Botswana");
    const refused = await run("register", referenceFile(stone), "--refuse-repeats");
    expect(refused).toMatchObject({ status: 2, error: expect.stringContaining('the same stone as stone 1 "Lot 1"') });
    expect((await screenStone(admin, knownOf(stone))).warnings).toEqual([
      expect.stringContaining("same stone as stone 1"),
    ]);
  });

  it("is found from a scan, and refused once it has been recut, while its like registers", async () => {
    await run("stolen", 1);
    expect((await run("identify", scanFile(stone, 6000))).matches).toMatchObject([
      { id: 1, relation: "same", stolen: true },
    ]);
    const { status, error } = await run("register", referenceFile(disguised), "--origin", "Canada");
    expect([status, error]).toEqual([2, expect.stringMatching(/recut from stone 1 "Lot 1", which is reported stolen/)]);
    expect(await run("register", referenceFile(cutTo(roundBrilliant(), random)))).toMatchObject({
      id: 2,
      warnings: [],
    });
  });

  it("is shown by verify and a manifest, whose status follows the verdict", async () => {
    const scan = scanFile(stone, 6000);
    const verified = await run("verify", 1, scan);
    expect(verified).toMatchObject({ status: 0, outcome: "accepted", stolen: true });
    expect(verified.explanation[1]).toBe("STOLEN: stone 1 is reported stolen.");
    writeFileSync(join(data, "parcel.csv"), `stone,scan\n1,${scan}\n`);
    expect(await run("verify", "--manifest", join(data, "parcel.csv"))).toMatchObject({
      status: 0,
      stolen: 1,
      verifications: [{ stolen: true }],
    });
  });
});

describe("a recut that a client registered without the search", () => {
  it("is found by the watcher", async () => {
    await registerStone(admin, { ...knownOf(disguised), origin: "Canada" });
    const log = Object.create(NO_LOG, { error: { value: vi.fn() } });
    const watcher = await startWatcher({ client: await as("watcher"), threads: 1, log });
    await expect
      .poll(() => log.error.mock.calls.map(([fields]) => fields), { timeout: 120_000 })
      .toContainEqual({
        stone: 3,
        repeats: 1,
        relation: "recut",
        stolen: true,
      });
    await watcher.stop();
  });

  it("is shown on both stones in history and its exports, with no index to start from", async () => {
    const client = await connectReadOnly({ deployment: admin.deployment, store: admin.store });
    const [first] = (await readHistory(client, { stoneId: 1 })).stones;
    expect(first.repeats).toMatchObject([{ stone: 3, earlier: false, relation: "recut" }]);
    const history = await readHistory(client, { stoneId: 3 });
    expect(history.stones[0]).toMatchObject({ stolen: false, stolenAs: 1, repeats: [{ stone: 1, earlier: true }] });
    const warning = "STOLEN: stone 3 is recut from stone 1, which is reported stolen.";
    for (const format of ["table", "csv", "epcis"] as const) {
      expect(await exported(client, format, { stoneId: 3 })).toContain(warning);
    }
    expect((await readHistory(client)).stones.map(({ repeats }) => repeats?.length)).toEqual([1, undefined, 1]);
  });

  it("is shown by the audit, its file, the library and the explorer", async () => {
    const file = join(data, "3.car");
    for (const audit of [await run("audit", 3, "--export", file), await run("audit", file)]) {
      expect(audit).toMatchObject({ status: 0, agrees: true, stolen: true, stolenAs: 1 });
      expect(auditText(audit)).toMatch(/^STOLEN: stone 3 is recut from stone 1/);
    }
    expect(await readAlerts(admin, 2)).toEqual({ stolen: false, stolenAs: null, repeats: [], warnings: [] });
    const explorer = await startExplorer({ client: admin });
    const view = await (await fetch(`${explorer.url}/api/stones/3`)).json();
    await explorer.stop();
    expect(view.alerts).toMatchObject([{ other: 1, isTheft: true }]);
  });

  it("cannot be cut into a clean stone", async () => {
    const child = knownOf(cutTo(roundBrilliant({ diameterMm: 5 }), random));
    await expect(screenStone(admin, child, { parentId: 3 })).rejects.toMatchObject({ stoneId: 1, stolen: true });
  });

  it("does not hide a stone's own flag when the node serves no logs", async () => {
    const client = await connectReadOnly({ deployment: admin.deployment, store: admin.store });
    bendLogs(client, () => Promise.reject(new Error("method not found")));
    expect((await readAlerts(client, 1)).warnings).toEqual([
      "STOLEN: stone 1 is reported stolen.",
      expect.stringContaining("Repeats could not be searched for."),
    ]);
  });
});

describe.each([
  ["a new deployment", data],
  ["a deployment of 1.0.0", old.data],
])("on %s", (_, folder) => {
  it.skipIf(!existsSync(`${MARQUISE}A.off`))(
    "the real marquise, once stolen, is refused from its other scan",
    async () => {
      const register = (scan, origin) =>
        runInProcess("register", `${MARQUISE}${scan}.off`, "--label", "Marquise", "--origin", origin, "--data", folder);
      const { id } = await register("A", "Botswana");
      await runInProcess("stolen", id, "--data", folder);
      const refusal = `Refused: it is the same stone as stone ${id} "Marquise", which is reported stolen.`;
      expect(await register("B", "Canada")).toMatchObject({ status: 2, error: expect.stringContaining(refusal) });
      expect((await runInProcess("find", "marquise", "--data", folder)).stones).toMatchObject([{ id, stolen: true }]);
    },
  );
});

describe("a deployment of 1.0.0", () => {
  it("says that papers need a new one", async () => {
    const { error } = await runInProcess("register", referenceFile(stone), "--report-number", "1", "--data", old.data);
    expect(error).toMatch(/needs a new deployment/);
  });
});
