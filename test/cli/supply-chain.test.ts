import { parseEther, Wallet } from "ethers";
import { afterAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { seededRandom } from "../../oracle/geometry/random.js";
import { startDev } from "../../oracle/service/dev.js";
import { connect } from "../../oracle/settings/connect.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { randomPolytope } from "../../oracle/simulation/shapes.js";
import { onMethod, startFaultyProxy } from "../../scripts/harness/faulty-proxy.js";
import { until } from "../../scripts/harness/until.js";
import { temporaryFolder } from "../support/folder.js";
import { runInProcess } from "../support/in-process.js";
import { commandForTest } from "../support/oracle-rig.js";
import { spawnCommand } from "../support/spawn.js";
import { fileWith, referenceFile, scanFile } from "../support/stone-files.js";

const data = temporaryFolder();
const dev = await startDev({ dataDir: data, threads: 1 });
afterAll(dev.stop);
const { provider } = await connect({ data, as: "admin" });
const STONE = randomPolytope(seededRandom(1), 3, 12);
const REFERENCE = referenceFile(STONE);
const DEALER = devWallet("dealer").address;

const run = (name: string, ...words: (string | number)[]) => runInProcess(name, ...words, "--data", data);
const register = async (...flags: string[]): Promise<number> => (await run("register", REFERENCE, ...flags)).id;
const failure = (message: string) => ({ status: 2, error: expect.stringContaining(message) });

describe("register and verify", () => {
  it("accepts a new scan with the settling transaction, and refuses the same scan again", async () => {
    const [id, scan] = [await register(), scanFile(STONE)];
    const verified = await run("verify", id, scan);
    expect(verified).toMatchObject({ status: 0, stone: id, outcome: "accepted", attested: false, reasons: [] });
    expect(verified.width).toBeGreaterThan(0);
    expect(verified.width).toBeLessThan(0.02);
    expect((await provider.getTransactionReceipt(verified.transaction))?.from).toBe(dev.oracles[0].address);
    expect(await run("verify", id, scan)).toEqual(failure(`accepted already, in request ${verified.request}`));
  });

  it("shows the result of a request whose run was interrupted, once", async () => {
    const [id, scan] = [await register(), scanFile(STONE)];
    const proxy = await startFaultyProxy(
      dev.deployment.rpc,
      onMethod("eth_getTransactionReceipt", () => ({ result: null })),
    );
    onTestFinished(proxy.stop);
    const interrupted = commandForTest("verify", id, scan, "--data", data, "--rpc", proxy.url);
    await until("it is accepted", async () => (await run("history", id)).verifications[0]?.outcome === "accepted");
    await interrupted.kill("SIGINT");
    const { request } = (await run("history", id)).verifications[0];
    expect(await run("verify", id, scan)).toMatchObject({ status: 0, outcome: "accepted", request });
    expect(await run("verify", id, scan)).toEqual(failure("accepted already"));
  });

  it("names the command that funds a new actor, which then can send", async () => {
    const { address, privateKey } = Wallet.createRandom();
    await run("actor", "set", address, "--name", "Newcomer", "--roles", "registrar");
    vi.stubEnv("FACETPROOF_KEY", privateKey);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await run("register", REFERENCE)).toEqual(failure(`"facetproof fund ${address} --data ${data}"`));
    expect(await run("fund", "Newcomer", "--amount", 2)).toMatchObject({
      address,
      balanceWei: String(parseEther("2")),
    });
    expect(await run("register", REFERENCE)).toMatchObject({ status: 0 });
  });

  it("explains a rejection to a person, and exits 1", async () => {
    const { status, stdout } = await spawnCommand([
      "verify",
      await register(),
      scanFile(scaled(STONE, 1.05)),
      "--data",
      data,
    ]);
    expect(stdout).toMatch(/^Rejected.*\n(Repeat.*\n)*.*(4\.9|5\.0)\d% larger/m);
    expect(status).toBe(1);
  });

  it("exits 3 for a scan that cannot tell", async () => {
    expect(await run("verify", await register(), scanFile(STONE, 100))).toMatchObject({
      status: 3,
      outcome: "inconclusive",
    });
  });

  it("enrols a point cloud, and accepts a later scan", async () => {
    const { id } = await run("register", scanFile(STONE, 20_000));
    expect(await run("verify", id, scanFile(STONE))).toMatchObject({ outcome: "accepted" });
  });

  it("says when a reference was registered before", async () => {
    const reference = referenceFile(scaled(STONE, 1.5));
    const first = await run("register", reference, "--label", "Lot 1", "--origin", "Pit 4");
    expect(first).toMatchObject({ label: "Lot 1", origin: "Pit 4", sameReferenceAs: null });
    expect(await run("register", reference)).toMatchObject({ id: first.id + 1, sameReferenceAs: first.id });
  });

  it("sends nothing for bad input", async () => {
    const [id, strict, scan] = [await register(), await register("--require-attestation"), scanFile(STONE)];
    const block = await provider.getBlockNumber();
    const cases: [string, string, ...(string | number)[]][] = [
      ["absent.stl", "register", "absent.stl"],
      ["empty", "register", fileWith("", "off")],
      ["bounded", "register", fileWith('{"normals":[[1,0,0],[0,1,0],[0,0,1],[1,1,1]],"offsets":[1,1,1,1]}', "json")],
      ["--label: expected at most 256 bytes", "register", REFERENCE, "--label", "é".repeat(129)],
      ["is not a registrar", "register", REFERENCE, "--as", "dealer"],
      ["flat", "verify", id, fileWith("0 0 0\n1 0 0\n0 1 0\n1 1 0\n2 1 0\n", "xyz")],
      ["different units", "verify", id, scanFile(scaled(STONE, 1000))],
      ["There is no stone 999", "verify", 999, scan],
      ["is not a stone's number", "verify", "1.5", scan],
      ["or else --manifest", "verify", id],
      ["--timeout: expected a duration", "verify", id, scan, "--timeout", "soon"],
      ["Only its holder", "verify", id, scan, "--as", "dealer", "--attest"],
      ["requires an attested scan", "verify", strict, scan],
      ["more than the", "cut", id, REFERENCE, REFERENCE],
      ["once for each of the 2 files", "cut", id, REFERENCE, REFERENCE, "--label", "one"],
      ["No actor is named", "custody", "offer", id, "nobody"],
      ["There is no request 999", "expire", 999],
    ];
    for (const [message, name, ...words] of cases) expect(await run(name, ...words)).toEqual(failure(message));
    expect(await provider.getBlockNumber()).toBe(block);
  });

  it("lets several processes send from one account at once", async () => {
    const labels = ["a", "b", "c", "d"];
    const runs = await Promise.all(
      labels.map((label) =>
        spawnCommand(["register", REFERENCE, "--label", label, "--json"], { FACETPROOF_DATA: data }),
      ),
    );
    expect(runs.map(({ stdout }) => JSON.parse(stdout).label)).toEqual(labels);
  });
});

describe("custody, cutting and theft", () => {
  it("hands a stone over on an attested scan", async () => {
    const id = await register("--require-attestation");
    expect(await run("custody", "offer", id, "dev DEALER")).toMatchObject({ receiver: DEALER });
    expect(await run("custody", "take", id, "--as", "dealer")).toEqual(failure("accepted since the offer"));
    const { request } = await run("verify", id, scanFile(STONE), "--attest", "--as", "dealer");
    expect(await run("custody", "take", id, "--as", "dealer")).toMatchObject({ request, attested: true });
    expect(await run("custody", "show", id)).toMatchObject({ holder: DEALER, offeredTo: null });
  });

  it("withdraws an offer", async () => {
    const id = await register();
    await run("custody", "offer", id, DEALER);
    expect(await run("custody", "show", id)).toMatchObject({ offeredTo: DEALER });
    await run("custody", "withdraw", id);
    expect(await run("custody", "show", id)).toMatchObject({ offeredTo: null });
  });

  it("stops a stolen stone until the flag is cleared", async () => {
    const id = await register();
    await run("stolen", id);
    expect(await run("custody", "show", id)).toMatchObject({ stolen: true });
    expect(await run("custody", "offer", id, "dealer")).toEqual(failure("flagged stolen"));
    await run("stolen", id, "--clear");
    expect(await run("custody", "offer", id, "dealer")).toMatchObject({ status: 0 });
  });

  it("gives cut stones their labels, and their parent's origin and need of attestation", async () => {
    const id = await register("--require-attestation", "--origin", "Pit 4");
    const half = referenceFile(scaled(STONE, 0.55));
    const inherited = { origin: "Pit 4", policy: { requireAttestation: true } };
    expect((await run("cut", id, half, half, "--label", "A", "--label", "B")).children).toMatchObject([
      { id: id + 1, label: "A", ...inherited },
      { id: id + 2, label: "B", ...inherited },
    ]);
    expect(await run("custody", "show", id)).toMatchObject({ holder: null, children: [id + 1, id + 2] });
    expect(await run("verify", id, scanFile(STONE), "--attest")).toEqual(failure("has been cut"));
    const { children } = await run("cut", id + 1, referenceFile(scaled(STONE, 0.4)), "--no-require-attestation");
    expect(children[0].policy.requireAttestation).toBe(false);
  });
});
