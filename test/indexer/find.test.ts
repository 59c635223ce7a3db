import { describe, expect, it } from "vitest";
import { readHistory } from "../../oracle/audit/history.js";
import { offerStone } from "../../oracle/chain/actions/offer-stone.js";
import { setActor } from "../../oracle/chain/actions/set-actor.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { box } from "../../oracle/simulation/shapes.js";
import { deployForTests } from "../support/deployment.js";
import { exported } from "../support/history.js";
import { runInProcess } from "../support/in-process.js";
import { referenceFile } from "../support/stone-files.js";

const { data, admin, request, answer } = await deployForTests();
let size = 3;
const register = (...flags) => runInProcess("register", referenceFile(box(2, 3, ++size)), "--data", data, ...flags);
const found = async (...words) => (await runInProcess("find", ...words, "--data", data)).stones.map(({ id }) => id);
const papers = ["--laboratory", "GIA", "--report-number", "2141 438 167", "--kp-number", "BW-000123"];
const one = await register(
  "--label",
  "Émeraude 7",
  "--origin",
  "Botswana",
  ...papers,
  "--kp-from",
  "Botswana",
  "--kp-to",
  "India",
);
await register("--label", '100% "Lot"_2\' --', "--origin", "Sierra Leone", "--as", "miner");
await register("--label", "Straße 1", "--origin", "Botswana");

describe("find", () => {
  it.each([
    ["EMERAUDE7", [1]],
    [" émer aude ", [1]],
    ["botswana", [3, 1]],
    ["sierraleone", [2]],
    ["botswana strasse", [3]],
    ["gia 2141438167", [1]],
    ["2141-438-167", [1]],
    ["bw000123", [1]],
    ["india", [1]],
    ["%", [2]],
    ['"lot"_2\'', [2]],
    ["Dev Miner", [2]],
    ["#3", [3]],
    ["constructor", []],
    ["' or 1=1; drop table stones", []],
  ])("finds by %j", async (text, ids) => {
    expect(await found(text)).toEqual(ids);
  });

  it("finds by a holder's address and new name, and by state", async () => {
    const { address } = devWallet("miner");
    await setActor(admin, { address, name: "Karowe Mining", roles: ["miner", "registrar"] });
    await offerStone(admin, { stoneId: 3, receiver: address });
    expect([await found(address.toUpperCase()), await found("karowe", "mining")]).toEqual([[2], [2]]);
    expect([await found("Offered"), await found("held", "botswana")]).toEqual([[3], [1]]);
  });

  it("finds by the hash of a registration, or of a report", async () => {
    const { requestId, finding } = await request(3);
    const { transaction } = await answer(requestId, { ...finding, outcome: "inconclusive", reasons: 256 });
    expect([await found(one.transaction.toUpperCase()), await found(transaction.slice(2))]).toEqual([[1], [3]]);
  });

  it("gives the total beyond its limit, and refuses to search for nothing", async () => {
    expect(await runInProcess("find", "botswana", "--limit", 1, "--data", data)).toMatchObject({
      total: 2,
      stones: [{ id: 3 }],
    });
    expect(await runInProcess("find", " ", "--data", data)).toMatchObject({ status: 2 });
  });
});

describe("a stone's papers", () => {
  it("are fields of their own in register and history", async () => {
    const fields = {
      gradingReport: { laboratory: "GIA", number: "2141 438 167" },
      kimberley: { number: "BW-000123", from: "Botswana", to: "India" },
    };
    expect(one).toMatchObject({ ...fields, warnings: [] });
    for (const filter of [{ stoneId: 1 }, {}]) {
      expect((await readHistory(admin, filter)).stones[0]).toMatchObject(fields);
      expect(await exported(admin, "table", filter)).toContain(
        "report GIA 2141 438 167, Kimberley Process certificate BW-000123 from Botswana to India",
      );
    }
  });

  it("draw a warning when the laboratory's report number is in use", async () => {
    const again = await register("--laboratory", "gia", "--report-number", "2141438167");
    expect(again).toMatchObject({
      status: 0,
      sameReportAs: [1],
      messages: expect.stringContaining("Stone 1 has this report number"),
    });
    expect(await register("--laboratory", "IGI", "--report-number", "2141438167")).toMatchObject({ sameReportAs: [] });
  });

  it("need a number", async () => {
    expect((await register("--laboratory", "GIA")).error).toMatch(/needs --report-number/);
    expect((await register("--kp-to", "India")).error).toMatch(/need --kp-number/);
  });
});
