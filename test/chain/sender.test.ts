import { parseUnits, toQuantity, Wallet } from "ethers";
import { describe, expect, it, onTestFinished } from "vitest";
import { openChain } from "../../oracle/chain/provider.js";
import { createSender, type SenderEvent, type SenderOptions } from "../../oracle/chain/sender.js";
import { TransientError } from "../../oracle/errors.js";
import { startLocalChain } from "../../oracle/local/start.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { NO_FAULT, onMethod, startFaultyProxy } from "../../scripts/harness/faulty-proxy.js";
import { until } from "../../scripts/harness/until.js";

const RECEIVER = `0x${"11".repeat(20)}`;
const PAYMENT = { to: RECEIVER, value: 1n };
const gwei = (amount: number) => parseUnits(String(amount), "gwei");

async function setUp(options: Partial<SenderOptions> = {}) {
  const chain = await startLocalChain();
  const proxy = await startFaultyProxy(chain.rpc);
  onTestFinished(chain.stop);
  onTestFinished(proxy.stop);
  const { provider } = await openChain(chain.rpc);
  const wallet = devWallet("admin").connect(provider);
  const signer = wallet.connect((await openChain(proxy.url)).provider);
  const events: SenderEvent[] = [];
  const newSender = () => createSender({ signer, pollMs: 20, onEvent: (event) => events.push(event), ...options });
  const mineAt = async (baseFee: bigint) => {
    await provider.send("hardhat_setNextBlockBaseFeePerGas", [toQuantity(baseFee)]);
    await provider.send("evm_mine", []);
  };
  const minePaymentsAt = (baseFee: bigint, count: bigint) =>
    until("the payments are mined", async () => {
      await mineAt(baseFee);
      return (await provider.getBalance(RECEIVER)) === count;
    });
  const sent = (count = 1) => until("it is sent", () => events.length >= count);
  return { provider, proxy, wallet, events, newSender, sender: newSender(), mineAt, minePaymentsAt, sent };
}

describe("the sender", () => {
  it("gives out nonces in turn without waiting for a block between them", async () => {
    const { provider, sender, sent } = await setUp();
    await provider.send("evm_setAutomine", [false]);
    const receipts = Promise.all([1, 2, 3].map(() => sender.send(PAYMENT)));
    await sent(3);
    await provider.send("evm_mine", []);
    expect((await receipts).map((receipt) => receipt.blockNumber)).toEqual([1, 1, 1]);
  });

  it("asks for a crowd's receipts once a block, and for the market's price once for many", async () => {
    const { provider, proxy, sender, sent } = await setUp();
    const calls: string[] = [];
    const count = (method: string) => calls.filter((called) => called === method).length;
    proxy.fault = ({ method }, forward) => {
      calls.push(method);
      return forward();
    };
    await provider.send("evm_setAutomine", [false]);
    const receipts = Promise.all(Array.from({ length: 20 }, () => sender.send(PAYMENT)));
    await sent(20);
    expect(count("eth_gasPrice")).toBeLessThan(10);
    await until("it has seen the head", () => count("eth_blockNumber") > 2);
    calls.length = 0;
    await until("it has polled ten times", () => count("eth_blockNumber") > 10);
    expect(count("eth_getTransactionReceipt")).toBeLessThanOrEqual(20);
    await provider.send("evm_mine", []);
    expect(await receipts).toHaveLength(20);
  });

  it("lets no later transaction overtake one whose call was cut", async () => {
    const { provider, proxy, sender } = await setUp();
    let broadcasts = 0;
    proxy.fault = onMethod("eth_sendRawTransaction", (_call, forward) => (++broadcasts < 3 ? "hang up" : forward()));
    await Promise.all([1, 2, 3].map(() => sender.send(PAYMENT)));
    expect(await provider.getBalance(RECEIVER)).toBe(3n);
  });

  it("sends a transaction that the node has forgotten again as it was", async () => {
    const { provider, sender, events, sent } = await setUp({ replaceAfterMs: 10_000 });
    await provider.send("evm_setAutomine", [false]);
    const receipt = sender.send(PAYMENT);
    await sent();
    await provider.send("hardhat_dropTransaction", [events[0].hash]);
    await provider.send("evm_setAutomine", [true]);
    expect((await receipt).hash).toBe(events[0].hash);
    expect(events).toHaveLength(1);
  });

  it("reads the market again when the price that served the last transaction is refused", async () => {
    const { sender, mineAt } = await setUp();
    await sender.send(PAYMENT);
    await mineAt(gwei(500));
    expect((await sender.send(PAYMENT)).gasPrice).toBeGreaterThan(gwei(400));
  });

  it("shares a key with other senders, even for equal calls", async () => {
    const { provider, newSender } = await setUp();
    await Promise.all([1, 2, 3, 4, 5, 6].map(() => newSender().send(PAYMENT)));
    expect(await provider.getBalance(RECEIVER)).toBe(6n);
  });

  it("spends no nonce on a call that reverts, and passes on the revert's data", async () => {
    const { wallet, sender } = await setUp();
    await expect(sender.send({ data: "0x60aa5f5360015ffd" })).rejects.toMatchObject({ data: "0xaa" });
    expect(await wallet.getNonce()).toBe(0);
  });

  it("does not take a rate limit for a revert", async () => {
    const { proxy, sender } = await setUp();
    proxy.fault = onMethod("eth_estimateGas", () => ({ error: { code: -32005, message: "too many requests" } }));
    await expect(sender.send(PAYMENT)).rejects.toThrow(TransientError);
  });

  it("names the account that is out of funds", async () => {
    const { provider } = await setUp();
    const signer = new Wallet(`0x${"42".repeat(32)}`, provider);
    await expect(createSender({ signer }).send(PAYMENT)).rejects.toThrow(`${signer.address} is out of funds`);
  });

  it("pays once when the answer to its broadcast is lost", async () => {
    const { provider, proxy, sender } = await setUp();
    proxy.fault = onMethod("eth_sendRawTransaction", (_call, forward) => forward().then(() => "hang up" as const));
    await sender.send(PAYMENT);
    expect(await provider.getBalance(RECEIVER)).toBe(1n);
  });

  it("sends again what never reached the chain, without waiting to raise its fee", async () => {
    const { provider, proxy, sender, sent } = await setUp({ replaceAfterMs: 600_000 });
    proxy.fault = onMethod("eth_sendRawTransaction", () => "hang up");
    const receipt = sender.send(PAYMENT);
    await sent();
    proxy.fault = NO_FAULT;
    await receipt;
    expect(await provider.getBalance(RECEIVER)).toBe(1n);
  });

  it("replaces a transaction that is stuck under the base fee", async () => {
    const { provider, sender, events, sent, minePaymentsAt } = await setUp({ replaceAfterMs: 1000 });
    await provider.send("evm_setAutomine", [false]);
    const receipt = sender.send(PAYMENT);
    await sent();
    await minePaymentsAt(gwei(500), 1n);
    expect(events).toContainEqual({ kind: "replaced", nonce: 0, hash: (await receipt).hash });
  });

  it("clears a stuck transaction that an earlier process left before its own", async () => {
    const { provider, wallet, sender, events, mineAt, minePaymentsAt } = await setUp({ replaceAfterMs: 300 });
    await provider.send("evm_setAutomine", [false]);
    await wallet.sendTransaction({ to: wallet.address, value: 1n });
    await mineAt(gwei(500));
    const receipt = sender.send(PAYMENT);
    await minePaymentsAt(gwei(500), 1n);
    expect((await receipt).status).toBe(1);
    expect(events).toContainEqual(expect.objectContaining({ kind: "unblocked", nonce: 0 }));
  });

  it("waits for its confirmations, and sends again when a reorganisation drops the block", async () => {
    const { provider, sender, sent } = await setUp({ confirmations: 3, replaceAfterMs: 100 });
    const snapshot = await provider.send("evm_snapshot", []);
    const receipt = sender.send(PAYMENT);
    await sent();
    await provider.send("evm_revert", [snapshot]);
    await until("it is mined again", async () => (await provider.getBalance(RECEIVER)) === 1n);
    const early = await Promise.race([receipt, provider.send("evm_mine", []).then(() => "still waiting")]);
    await provider.send("evm_mine", []);
    expect(early).toBe("still waiting");
    expect(await (await receipt).confirmations()).toBe(3);
  });

  it("says so when another transaction takes its nonce", async () => {
    const { provider, wallet, sender, sent } = await setUp({ replaceAfterMs: 300 });
    await provider.send("evm_setAutomine", [false]);
    const outcome = expect(sender.send(PAYMENT)).rejects.toThrow(/another from the same key took its nonce, 0/);
    await sent();
    await wallet.sendTransaction({ to: wallet.address, nonce: 0, gasPrice: gwei(900) });
    await provider.send("evm_mine", []);
    await outcome;
  });

  it("gives up at its deadline, and names the transaction", async () => {
    const { provider, sender } = await setUp({ deadlineMs: 200 });
    await provider.send("evm_setAutomine", [false]);
    await expect(sender.send(PAYMENT)).rejects.toThrow(/Transaction 0x[0-9a-f]{64} was not confirmed in time/);
  });
});
