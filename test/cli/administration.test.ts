import { existsSync } from "node:fs";
import { join } from "node:path";
import { computeAddress, id, parseEther } from "ethers";
import { afterEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { connectReadOnly } from "../../oracle/settings/connect.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { onMethod, startFaultyProxy } from "../../scripts/harness/faulty-proxy.js";
import { deployForTests } from "../support/deployment.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { spawnCommand } from "../support/spawn.js";

const { admin, data, rpc, passTime } = await deployForTests();
const run = (name: string, ...words: (string | number)[]) => runInProcess(name, ...words, "--data", data);
const failure = (message: string) => ({ status: 2, error: expect.stringContaining(message) });
const newAddress = (name: string) => computeAddress(id(name));
afterEach(() => vi.unstubAllEnvs());

describe("deploy", () => {
  it("sets the terms, seats the oracles under a majority, and never writes over its record", async () => {
    const folder = join(temporaryFolder(), "new");
    const oracles = ["a", "b", "c"].map(newAddress);
    const flags = ["--rpc", rpc, "--data", folder, "--bond", "0.25", "--dispute-window", "2d"];
    const deployed = await runInProcess("deploy", ...flags, ...oracles.flatMap((oracle) => ["--oracle", oracle]));
    expect(await runInProcess("committee", "show", "--data", folder)).toMatchObject({
      quorum: 2,
      disputeWindowSeconds: 2 * 86_400,
      oracles: oracles.map((address) => ({ address, active: true, bondWei: String(parseEther("0.25")) })),
    });
    expect(await runInProcess("deploy", ...flags)).toEqual(failure(`records the registry ${deployed.registry}`));
    expect((await connectReadOnly({ data: folder })).deployment.registry).toBe(deployed.registry);
  });

  it("sends nothing for bad terms, or with a public test key or oracle on a chain that is not local", async () => {
    const proxy = await startFaultyProxy(
      rpc,
      onMethod("eth_chainId", () => ({ result: "0x1" })),
    );
    onTestFinished(proxy.stop);
    const [folder, block] = [temporaryFolder(), await admin.provider.getBlockNumber()];
    const deploy = (url: string, ...words: string[]) =>
      runInProcess("deploy", "--rpc", url, "--data", folder, ...words);
    expect(await deploy(rpc, "--oracle", "oracle1", "--quorum", "2")).toEqual(failure("needs as many oracles"));
    expect(await deploy(rpc, "--oracle", "oracle1", "--oracle", "10")).toEqual(failure("one account twice"));
    expect(await deploy(rpc, "--bond", "0")).toEqual(failure("--bond: expected an amount above zero"));
    expect(await deploy(proxy.url)).toEqual(failure("No account key for chain 1"));
    vi.stubEnv("FACETPROOF_KEY", devWallet(7).privateKey);
    expect(await deploy(proxy.url)).toEqual(failure("public test accounts"));
    vi.stubEnv("FACETPROOF_KEY", id("a key"));
    expect(await deploy(proxy.url, "--oracle", devWallet(7).address)).toEqual(failure("public test accounts"));
    expect(await admin.provider.getBlockNumber()).toBe(block);
    expect(existsSync(join(folder, "deployment.json"))).toBe(false);
  });
});

describe("committee", () => {
  it("takes an oracle from its bond to its seat, and back to its money", async () => {
    const own = (...words: string[]) => run("committee", ...words, "--as", "oracle2");
    await own("bond", "--amount", "0.4");
    expect(await run("committee", "admit", "oracle2")).toEqual(failure("bond is 0.4 ETH, and 1.0 ETH is required"));
    expect(await own("bond")).toMatchObject({ amountWei: String(parseEther("0.6")) });
    await run("committee", "admit", "oracle2");
    expect(await run("committee", "quorum", 3)).toEqual(failure("cannot have a quorum of 3"));
    await run("committee", "quorum", 2);
    expect(await run("committee", "remove", "oracle2")).toEqual(failure("cannot have a quorum of 2"));
    await own("remove");
    expect(await own("withdraw")).toEqual(failure("is locked until"));
    await passTime(8 * 86_400);
    expect(await own("withdraw")).toMatchObject({ amountWei: String(parseEther("1")) });
    expect((await run("committee", "show")).oracles[1]).toMatchObject({ active: false, bondWei: "0" });
  });

  it("takes no money from someone who may not admit", async () => {
    expect(await run("committee", "admit", "oracle3", "--pay-bond", "--as", "dealer")).toEqual(
      failure("Only the administrator"),
    );
    expect((await admin.contracts.committee.oracleOf(devWallet("oracle3").address)).bond).toBe(0n);
  });
});

describe("actor", () => {
  it("keeps the name when the roles change, and the roles when the name does", async () => {
    const address = newAddress("firm");
    expect(await run("actor", "set", address, "--roles", "cutter")).toEqual(failure("Give its --name"));
    expect(await run("actor", "set", address, "--roles", "king")).toEqual(
      failure("--roles: expected none, or some of"),
    );
    await run("actor", "set", address, "--name", "Old Firm", "--roles", "miner");
    await run("actor", "set", "Old Firm", "--roles", "dealer, Cutter");
    await run("actor", "set", "Old Firm", "--name", "New Firm");
    expect((await run("actor", "list")).actors).toContainEqual({
      address,
      name: "New Firm",
      roles: ["cutter", "dealer"],
    });
  });

  it("will not guess between two actors of one name", async () => {
    for (const key of ["one", "two"]) await run("actor", "set", newAddress(key), "--name", "Namesake");
    expect(await run("actor", "set", "Namesake", "--roles", "none")).toEqual(failure("Several actors are named"));
  });

  it("keeps a name's control characters away from the terminal", async () => {
    await run("actor", "set", newAddress("odd"), "--name", "Odd\u001b[2J\nFirm");
    expect((await spawnCommand(["actor", "list", "--data", data])).stdout).toContain("Odd\\u001b[2J\\u000aFirm");
  });

  it("hands the administration over in two steps", async () => {
    expect(await run("actor", "take-admin", "--as", "auditor")).toEqual(failure("has not named"));
    for (const [from, to] of [
      ["admin", "auditor"],
      ["auditor", "admin"],
    ]) {
      await run("actor", "offer-admin", to, "--as", from);
      expect(await run("actor", "list")).toMatchObject({ administrator: devWallet(from).address });
      await run("actor", "take-admin", "--as", to);
      expect(await run("actor", "list")).toMatchObject({ administrator: devWallet(to).address });
    }
  });
});

describe("scanner and key", () => {
  it("enrols the address of a key, and revokes it for good", async () => {
    vi.stubEnv("FACETPROOF_KEY", id("scanner"));
    const { address } = await runInProcess("key", "address");
    vi.unstubAllEnvs();
    await run("scanner", "enrol", address, "--name", "Bench 2");
    expect((await run("scanner", "list")).scanners[1]).toMatchObject({
      address: newAddress("scanner"),
      revokedAt: null,
    });
    await run("scanner", "revoke", address);
    expect((await run("scanner", "list")).scanners[1].revokedAt).toMatch(/^\d{4}-/);
    expect(await run("scanner", "enrol", address, "--name", "Bench 2")).toEqual(failure("enrolled before"));
  });
});
