import { createHash } from "node:crypto";
import { appendFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { JsonRpcProvider } from "ethers";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { openChain } from "../../oracle/chain/provider.js";
import { Journal } from "../../oracle/local/journal.js";
import { startLocalChain } from "../../oracle/local/start.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { temporaryFolder } from "../support/folder.js";

const DAY = 86_400;
const RECEIVER = devWallet("dealer").address;

async function start(dataDir?: string) {
  const chain = await startLocalChain({ dataDir });
  onTestFinished(chain.stop);
  const { provider } = await openChain(chain.rpc);
  const wallet = devWallet("admin").connect(provider);
  const pay = async () => (await wallet.sendTransaction({ to: RECEIVER, value: 1n })).hash;
  return { ...chain, provider, wallet, pay };
}

async function stoppedChain(payments: number) {
  const dataDir = temporaryFolder();
  const chain = await start(dataDir);
  for (let paid = 0; paid < payments; paid++) await chain.pay();
  await chain.stop();
  return { dataDir, journal: join(dataDir, "chain.journal") };
}

async function blocksOf(provider: JsonRpcProvider) {
  const numbers = Array.from({ length: (await provider.getBlockNumber()) + 1 }, (_, number) => number);
  return Promise.all(numbers.map(async (number) => (await provider.getBlock(number))?.toJSON()));
}

async function secondsAhead(provider: JsonRpcProvider): Promise<number> {
  await provider.send("evm_mine", []);
  return Number((await provider.getBlock("latest"))?.timestamp) - Date.now() / 1000;
}

/** Changes one line of a journal and mends its checksum. */
function rewrite(journal: string, index: number, change: (json: string) => string): void {
  const lines = readFileSync(journal, "utf8").split("\n");
  const json = change(lines[index].slice(9));
  lines[index] = `${createHash("sha256").update(json).digest("hex").slice(0, 8)} ${json}`;
  writeFileSync(journal, lines.join("\n"));
}

describe("a local chain", () => {
  it("runs beside another in one process, on loopback", async () => {
    const [first, second] = [await start(), await start()];
    await first.pay();
    expect(first.rpc).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    expect([await first.provider.getBlockNumber(), await second.provider.getBlockNumber()]).toEqual([1, 0]);
  });

  it("names the flag when its port is taken", async () => {
    const port = Number(new URL((await start()).rpc).port);
    await expect(startLocalChain({ port })).rejects.toThrow(/another program uses it.*--port/);
  });

  it("keeps to the machine's clock however fast blocks come", async () => {
    const { provider } = await start(temporaryFolder());
    for (let block = 0; block < 100; block++) await provider.send("evm_mine", []);
    expect(await secondsAhead(provider)).toBeLessThan(1);
  });
});

describe("a journalled chain", () => {
  it("comes back with the same blocks, timestamps and transactions", async () => {
    const dataDir = temporaryFolder();
    const { provider, wallet, pay, stop } = await start(dataDir);
    await pay();
    await provider.send("evm_increaseTime", [DAY]);
    await provider.send("eth_sendTransaction", [{ from: wallet.address, to: RECEIVER, value: "0x5" }]);
    await provider.send("hardhat_mine", ["0x8", "0x10"]);
    await provider.send("hardhat_setBalance", [RECEIVER, "0x7"]);
    await provider.send("hardhat_setNextBlockBaseFeePerGas", ["0x10"]);
    await wallet.sendTransaction({ data: "0x60006000fd", gasLimit: 100_000 });
    await expect(wallet.sendTransaction({ to: RECEIVER, nonce: 99 })).rejects.toThrow(/nonce/i);
    await pay();
    const before = await blocksOf(provider);
    await stop();

    const again = await start(dataDir);
    expect(before).toHaveLength(13);
    expect(await blocksOf(again.provider)).toEqual(before);
    expect(await again.provider.getBalance(RECEIVER)).toBe(8n);
  });

  it("keeps a jump of the clock that no block has followed yet", async () => {
    const dataDir = temporaryFolder();
    const first = await start(dataDir);
    await first.provider.send("evm_increaseTime", [DAY]);
    await first.stop();
    expect((await secondsAhead((await start(dataDir)).provider)) / DAY).toBeCloseTo(1, 3);
  });

  it("counts the time that passed while it was stopped", async () => {
    const { dataDir } = await stoppedChain(1);
    const later = Date.now() + DAY * 1000;
    const clock = vi.spyOn(Date, "now").mockReturnValue(later);
    const { provider } = await start(dataDir).finally(() => clock.mockRestore());
    expect((await secondsAhead(provider)) / DAY).toBeCloseTo(1, 3);
  });

  it.each(["evm_snapshot", "hardhat_reset", "evm_setAutomine", "hardhat_impersonateAccount"])(
    "refuses %s, which it could not replay",
    async (method) => {
      const { provider } = await start(temporaryFolder());
      await expect(provider.send(method, [])).rejects.toThrow(/is refused: this chain keeps a journal/);
    },
  );

  it("answers nothing more once the journal cannot be written, and comes back without that change", async () => {
    const { dataDir } = await stoppedChain(1);
    const chain = await start(dataDir);
    vi.spyOn(Journal.prototype, "append").mockRejectedValueOnce(new Error("no space left on device"));
    await expect(chain.pay()).rejects.toThrow(/cannot be written \(no space left/);
    await expect(chain.provider.getBlockNumber()).rejects.toThrow(/The chain has stopped/);
    await chain.stop();
    expect(await (await start(dataDir)).provider.getBlockNumber()).toBe(1);
  });

  it.each([
    ["half a record", (line: string) => line.slice(0, 100)],
    ["a record without its line end", (line: string) => line],
    ["zeros", () => "\0".repeat(300)],
    ["a record whose first sector never reached the disk", (line: string) => `${"\0".repeat(99)}${line.slice(99)}\n`],
  ])("survives %s at the end, and goes on from there", async (_name, tear) => {
    const { dataDir, journal } = await stoppedChain(2);
    appendFileSync(journal, tear(readFileSync(journal, "utf8").split("\n")[2]));
    const second = await start(dataDir);
    const hash = await second.pay();
    await second.stop();
    expect((await (await start(dataDir)).provider.getTransactionReceipt(hash))?.blockNumber).toBe(3);
  });

  it("names the line of damage in the middle, and leaves the file alone", async () => {
    const { dataDir, journal } = await stoppedChain(3);
    const damaged = readFileSync(journal, "utf8").replace('"number":2', '"number":7');
    writeFileSync(journal, damaged);
    await expect(startLocalChain({ dataDir })).rejects.toThrow(/damaged at line 3/);
    expect(readFileSync(journal, "utf8")).toBe(damaged);
  });

  it("does not start when a block replays to other receipts", async () => {
    const { dataDir, journal } = await stoppedChain(2);
    rewrite(journal, 2, (json) => json.replace('"receiptsRoot":"0x', '"receiptsRoot":"0x00'));
    await expect(startLocalChain({ dataDir })).rejects.toThrow(/does not replay at line 3: block 2/);
  });

  it("refuses the journal of a newer release", async () => {
    const { dataDir, journal } = await stoppedChain(0);
    rewrite(journal, 0, (json) => json.replace('"version":1', '"version":2'));
    await expect(startLocalChain({ dataDir })).rejects.toThrow(/has version 2.*Upgrade/);
  });

  it("replays a version 1 journal to the block hash that it had when it was written", async () => {
    const dataDir = temporaryFolder();
    writeFileSync(join(dataDir, "chain.journal"), readFileSync(new URL("version-1.journal", import.meta.url)));
    const head = await (await start(dataDir)).provider.getBlock("latest");
    expect([head?.number, head?.hash]).toEqual([
      4,
      "0x44fe778afdf8b4a09e2e9b6b351d78ac9d012478a4c9b3ead32a46e81bf179cf",
    ]);
  });
});
