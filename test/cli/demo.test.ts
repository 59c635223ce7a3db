import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { describe, expect, it, onTestFinished } from "vitest";
import { refusal } from "../../oracle/chain/reverts.js";
import { Narrator } from "../../oracle/cli/demo/narrator.js";
import { temporaryFolder } from "../support/folder.js";
import { ENTRY_POINT, spawnCommand } from "../support/spawn.js";

describe("the demo", () => {
  it("tells its story in an empty folder, keeps the chain and explorer, and clears up", {
    timeout: 300_000,
  }, async () => {
    const demo = spawn(process.execPath, [ENTRY_POINT, "demo", "--keep", "--json"], { cwd: temporaryFolder() });
    onTestFinished(() => void demo.kill("SIGKILL"));
    demo.stderr.resume();
    const [line] = await once(createInterface(demo.stdout), "line");
    const { error, stone, data, explorer } = JSON.parse(line);
    expect(error).toBeUndefined();

    const history = JSON.parse((await spawnCommand(["history", stone, "--data", data, "--json"])).stdout);
    expect(history.verifications.map(({ outcome }) => outcome)).toEqual([
      "accepted",
      "rejected",
      "rejected",
      "rejected",
      "overturned",
      "rejected",
      "accepted",
    ]);
    expect(history.appeals).toMatchObject([{ reported: { outcome: "accepted" }, ruling: "replaced" }]);
    expect((await fetch(explorer)).status).toBe(200);

    demo.kill("SIGINT");
    expect(await once(demo, "exit")).toEqual([0, null]);
    expect(existsSync(data)).toBe(false);
  });

  it("stops at a step that ends otherwise, or is refused for another reason", async () => {
    const narrator = new Narrator(() => {});
    expect(() => narrator.step("A twin is scanned.", "rejected", "accepted")).toThrow(
      "expected rejected, not accepted",
    );
    await expect(narrator.refused("A replay.", "ScanAlreadyAccepted", Promise.resolve())).rejects.toThrow(
      "not allowed",
    );
    const other = Promise.reject(refusal("UnknownStone", 1));
    await expect(narrator.refused("A replay.", "ScanAlreadyAccepted", other)).rejects.toThrow(
      "refused as UnknownStone",
    );
  });
});
