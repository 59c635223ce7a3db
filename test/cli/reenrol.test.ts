import { afterAll, describe, expect, it } from "vitest";
import { startDev } from "../../oracle/service/dev.js";
import { chipped, scaled } from "../../oracle/simulation/alter.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { referenceFile, scanFile } from "../support/stone-files.js";

const data = temporaryFolder();
afterAll((await startDev({ dataDir: data, threads: 1, feeWei: 1000n })).stop);
const run = (name: string, ...words: (string | number)[]) => runInProcess(name, ...words, "--data", data);
const WHOLE = roundBrilliant();
const CHIPPED = chipped(WHOLE, [1, 0.2, 0], 0.3);

describe("a chipped stone", () => {
  it("is enrolled again by a laboratory from a scan, and then verifies, with its holder and lineage kept", async () => {
    const { id } = await run(
      "register",
      referenceFile(WHOLE),
      "--label",
      "Lot 1",
      "--origin",
      "Pit 4",
      "--as",
      "miner",
    );
    expect(await run("verify", id, scanFile(CHIPPED, 6000), "--as", "miner")).toMatchObject({ outcome: "rejected" });
    const reenrol = (file: string, as = "laboratory") => run("reenrol", id, file, "--as", as);
    expect((await reenrol(referenceFile(CHIPPED), "miner")).error).toContain("is not a laboratory");
    expect((await reenrol(referenceFile(CHIPPED))).error).toContain("offer");
    await run("custody", "offer", id, "laboratory", "--as", "miner");
    const wider = chipped(scaled(WHOLE, 1.03), [0, 0, 1], 0.4);
    expect(await reenrol(referenceFile(wider))).toMatchObject({ status: 1, outcome: "rejected" });

    const again = await reenrol(scanFile(CHIPPED, 30_000));
    expect(again).toMatchObject({ status: 0, id: id + 1, label: "Lot 1", origin: "Pit 4", lineage: "proven" });
    expect(await run("verify", again.id, scanFile(CHIPPED, 6000), "--as", "miner")).toMatchObject({
      outcome: "accepted",
    });
    const { stones } = await run("history", again.id);
    expect(stones).toMatchObject([{ parent: id, reenrolled: true, holder: { name: "Dev miner" } }]);
    expect((await run("history", id)).custody.at(-1)).toMatchObject({ action: "cut", reenrolled: true });
    expect(await run("audit", again.id)).toMatchObject({ agrees: true });
  });
});
