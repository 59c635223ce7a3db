import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadConfig } from "../../oracle/settings/config.js";
import { temporaryFolder } from "../support/folder.js";

function configFile(content: object | string): string {
  const path = join(temporaryFolder(), "settings.json");
  writeFileSync(path, typeof content === "string" ? content : JSON.stringify(content));
  return path;
}

describe("the configuration", () => {
  it("takes a flag over the environment, and the environment over the file", async () => {
    const config = configFile({ confirmations: 2, threads: 2, metricsPort: 2 });
    const environment = { FACETPROOF_CONFIRMATIONS: "3", FACETPROOF_METRICS_PORT: "3", FACETPROOF_THREADS: "" };
    expect(await loadConfig({ config, confirmations: "4" }, environment)).toEqual({
      data: ".facetproof",
      confirmations: 4,
      metricsPort: 3,
      threads: 2,
    });
  });

  it("reads the file's paths from the file's own folder", async () => {
    const path = configFile({ data: "chain", keystore: "keys/mine.json" });
    expect(await loadConfig({}, { FACETPROOF_CONFIG: path })).toEqual({
      data: join(dirname(path), "chain"),
      keystore: join(dirname(path), "keys/mine.json"),
    });
  });

  it("lets a signer from a higher source silence one from a lower, however each is spelt", async () => {
    const config = configFile({ as: "dealer", keystore: "file.json", passwordFile: "password" });
    const environment = { FACETPROOF_KEY: "0x01", FACETPROOF_PASSWORD: "secret" };
    expect(await loadConfig({ config }, environment)).toEqual({ data: ".facetproof" });
    expect(await loadConfig({ keystore: "flag.json" }, { FACETPROOF_AS: "miner" })).not.toHaveProperty("as");
    await expect(loadConfig({ keystore: "flag.json", as: "miner" }, {})).rejects.toThrow("not both");
  });

  it.each([
    [{ confirmations: "" }, {}, "--confirmations: expected a whole number from 1 to 1000"],
    [{ maxFeeGwei: "-1" }, {}, "--max-fee-gwei: expected a positive number"],
    [{ registry: "0x12" }, {}, "--registry: expected 0x and 40 hex digits"],
    [{}, { FACETPROOF_RPC: "127.0.0.1:8545" }, "FACETPROOF_RPC: expected a URL"],
    [{ config: "absent.json" }, {}, "There is no configuration file absent.json"],
  ])("names the source of a bad value: %j %j", async (flags, environment, message) => {
    await expect(loadConfig(flags, environment)).rejects.toThrow(message);
  });

  it.each([
    [{ confirmation: 2 }, /settings\.json: .*"confirmation"/],
    [{ threads: 0 }, /field threads: expected a whole number/],
    [{ version: 2, novelty: true }, /has version 2.*Upgrade/],
    ['{"rpc": ', /is not valid JSON/],
  ])("refuses the file %j", async (content, message) => {
    await expect(loadConfig({ config: configFile(content) }, {})).rejects.toThrow(message);
  });
});
