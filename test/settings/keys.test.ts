import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { computeAddress, encryptKeystoreJsonSync, id } from "ethers";
import { describe, expect, it } from "vitest";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { resolveKey, walletFor } from "../../oracle/settings/keys.js";
import { createKeystore } from "../../oracle/settings/keystore.js";
import { temporaryFolder } from "../support/folder.js";

// These only name chains: nothing here connects to one.
const LOCAL = { rpc: "http://127.0.0.1:8545", chainId: 31337 };
const PUBLIC = { rpc: "http://127.0.0.1:8545", chainId: 1 };
const KEY = id("a key for this test");
const NO_ENVIRONMENT = { environment: {} };
const data = temporaryFolder();

function cheapKeystore(password: string): string {
  const path = join(temporaryFolder(), "key.json");
  const account = { address: computeAddress(KEY), privateKey: KEY };
  writeFileSync(path, encryptKeystoreJsonSync(account, password, { scrypt: { N: 2 } }));
  return path;
}

describe("keys", () => {
  it("gives the dev accounts Hardhat's addresses", () => {
    expect(devWallet("admin").address).toBe("0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266");
    expect(devWallet("miner").address).toBe("0x70997970C51812dc3A010C7d01b50e0d17dc79C8");
    expect(() => devWallet("20")).toThrow("is not a dev account");
  });

  it.each([
    ["a public chain behind loopback", PUBLIC],
    ["a dev chain on another host", { rpc: "https://chain.example", chainId: 31337 }],
    ["a host that only starts like loopback", { rpc: "http://127.0.0.1.example", chainId: 31337 }],
  ])("refuses a public test key on %s, and allows another", (_, chain) => {
    for (const account of [0, 19]) expect(() => walletFor(devWallet(account).privateKey, chain)).toThrow("public test");
    expect(walletFor(KEY, chain).address).toBe(computeAddress(KEY));
  });

  it("falls back to a dev account on a local chain only", async () => {
    expect(await resolveKey("account", { data }, LOCAL, NO_ENVIRONMENT)).toBe(devWallet("admin").privateKey);
    expect(await resolveKey("scanner", { data, as: "dealer" }, LOCAL, NO_ENVIRONMENT)).toBe(
      devWallet("scanner").privateKey,
    );
    await expect(resolveKey("account", { data }, PUBLIC, NO_ENVIRONMENT)).rejects.toThrow("set FACETPROOF_KEY");
  });

  it("reads a key from the environment, and does not repeat a bad one", async () => {
    const from = (key: string) => resolveKey("account", { data }, PUBLIC, { environment: { FACETPROOF_KEY: key } });
    expect(await from(`${KEY.slice(2)}\n`)).toBe(KEY);
    await expect(from(KEY.slice(0, -1))).rejects.toThrow(
      /^FACETPROOF_KEY is not a private key: expected 64 hex digits\.$/,
    );
  });

  it("opens a keystore with a password from a file, the environment or a person", async () => {
    const config = { data, keystore: cheapKeystore("open sesame") };
    const passwordFile = join(data, "password");
    writeFileSync(passwordFile, "open sesame\r\n");
    expect(await resolveKey("account", { ...config, passwordFile }, PUBLIC, NO_ENVIRONMENT)).toBe(KEY);
    expect(await resolveKey("account", config, PUBLIC, { environment: { FACETPROOF_PASSWORD: "open sesame" } })).toBe(
      KEY,
    );
    expect(await resolveKey("account", config, PUBLIC, { ...NO_ENVIRONMENT, ask: async () => "open sesame" })).toBe(
      KEY,
    );
    await expect(resolveKey("account", config, PUBLIC, NO_ENVIRONMENT)).rejects.toThrow("needs a password");
    await expect(resolveKey("account", config, PUBLIC, { ...NO_ENVIRONMENT, ask: async () => "no" })).rejects.toThrow(
      "password is wrong",
    );
  });

  it("refuses a key given in place of a keystore's name, without repeating it", async () => {
    const error = await resolveKey("account", { data, keystore: KEY }, LOCAL, NO_ENVIRONMENT).catch(
      (failure) => failure,
    );
    expect(error.message).toContain("Never put a key in an argument");
    expect(error.message).not.toContain(KEY.slice(2));
  });

  it("makes a keystore that only its owner can read, and never writes over one", async () => {
    const keystore = join(data, "new", "key.json");
    const address = await createKeystore(keystore, "secret");
    const written = readFileSync(keystore, "utf8");
    expect(statSync(keystore).mode & 0o777).toBe(0o600);
    const key = await resolveKey("account", { data, keystore }, PUBLIC, {
      environment: { FACETPROOF_PASSWORD: "secret" },
    });
    expect(computeAddress(key)).toBe(address);
    await expect(createKeystore(keystore, "other")).rejects.toThrow("exists already");
    expect(readFileSync(keystore, "utf8")).toBe(written);
  });
});
