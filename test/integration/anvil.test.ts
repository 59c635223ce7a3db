import { describe, expect, it, onTestFinished } from "vitest";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { startAnvil } from "../../scripts/harness/anvil.js";
import { until } from "../../scripts/harness/until.js";
import { testChainFaults } from "../support/chain-faults.js";
import { commandForTest, STONE, sampleOf, useRig } from "../support/oracle-rig.js";
import { fileWith, referenceFile, scanFile } from "../support/stone-files.js";

describe("on Anvil, every request ends exactly once, despite", () => {
  const rig = useRig({ startChain: startAnvil });

  testChainFaults(rig);

  it("anvil_reorg putting an empty block in the place of a report's", async () => {
    const node = await rig.startOracle();
    const first = await rig.closed(await rig.ask());
    await until("the report is counted", async () => (await sampleOf(node, "reports_total")) === 1);
    await rig.rpc("anvil_reorg", 1, []);
    await rig.expectEndings("accepted");
    expect((await rig.read(1)).closedBlock).toBeGreaterThan(Number(first.closedBlock));
  });
});

describe("the commands", () => {
  it("deploy, run an oracle, register, verify and audit on a chain with timed blocks and two confirmations", async () => {
    const anvil = await startAnvil("--block-time", "0.25");
    onTestFinished(() => anvil.stop());
    const config = fileWith(JSON.stringify({ rpc: anvil.rpc, data: "registry", confirmations: 2 }), "json");
    const [reference, scan] = [referenceFile(STONE.reference.polytope), scanFile(STONE.reference.polytope)];
    const run = (...words: (string | number)[]) => commandForTest(...words, "--config", config).result;

    await run("deploy", "--oracle", devWallet("oracle1").address);
    await run("oracle", "--as", "oracle1", "--threads", 1);
    expect(await run("register", reference)).toMatchObject({ id: 1 });
    expect(await run("verify", 1, scan)).toMatchObject({ request: 1, outcome: "accepted" });
    expect(await run("history", 1)).toMatchObject({ verifications: [{ request: 1, outcome: "accepted" }] });
    expect(await run("audit", 1)).toMatchObject({ agrees: true });
  });
});
