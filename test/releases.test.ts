import { cpSync, existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { loadProfile } from "../oracle/loading/load-profile.js";
import { startDev } from "../oracle/service/dev.js";
import { temporaryFolder } from "./support/folder.js";
import { runInProcess } from "./support/in-process.js";

const RELEASES = join(import.meta.dirname, "releases");

/** What changes with the time of reading. */
function withoutPresent(key, value) {
  return ["disputable", "report"].includes(key) ? undefined : value;
}

describe.each(readdirSync(RELEASES))("what release %s stored", (version) => {
  const folder = join(RELEASES, version);
  const history = JSON.parse(readFileSync(join(folder, "history.json"), "utf8"), withoutPresent);

  it("starts as a dev chain with the same history, which still passes an audit", async () => {
    const data = temporaryFolder();
    cpSync(join(folder, "data"), data, { recursive: true });
    onTestFinished((await startDev({ dataDir: data, threads: 1 })).stop);
    expect(await runInProcess("history", 1, "--data", data)).toMatchObject(history);
    expect(await runInProcess("audit", "--all", "--data", data)).toMatchObject({ status: 0, agrees: true });
  });

  it("has an audit file whose reports are recomputed. If a figure differs, raise MATCHER_VERSION", async () => {
    const audit = await runInProcess("audit", join(folder, "audit.car"));
    expect(audit.differences).toEqual([]);
    expect(audit.verifications.map(({ recomputed }) => recomputed)).toEqual(
      history.verifications.map(({ outcome }) => outcome),
    );
  });

  it("has a reference file that gives the registered weight", async () => {
    const { carats } = await runInProcess("inspect", join(folder, "reference.json"), "--reference");
    expect(carats).toBeCloseTo(history.stones[0].carats, 5);
  });

  describe.runIf(existsSync(join(folder, "rough.json")))("beside a cut stone", () => {
    it("has a hollow rough, whose verdict and whose child's placement are recomputed", async () => {
      expect(await runInProcess("audit", join(folder, "lineage.car"))).toMatchObject({ status: 0, differences: [] });
      expect(await runInProcess("inspect", join(folder, "rough.json"), "--reference")).toMatchObject({
        status: 0,
        hollow: {},
      });
    });

    it("has a scanner's profile that gives the errors that it states", () => {
      const path = join(folder, "profile.json");
      expect(JSON.parse(readFileSync(path, "utf8"))).toMatchObject(loadProfile(path));
    });
  });
});
