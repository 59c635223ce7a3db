import { parseEther, parseUnits, toQuantity } from "ethers";
import { expect, it } from "vitest";
import type { SenderEvent } from "../../oracle/chain/sender.js";
import { devWallet } from "../../oracle/settings/dev-accounts.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { NO_FAULT, onMethod } from "../../scripts/harness/faulty-proxy.js";
import { until } from "../../scripts/harness/until.js";
import { type Rig, STONE, sampleOf, scanOf } from "./oracle-rig.js";

const ORACLE = devWallet("oracle1").address;

/** The faults whose look depends on the chain's software, so that they are run on Hardhat and on Anvil. */
export function testChainFaults(rig: Rig): void {
  it("a reorganisation that drops a request and gives its number to another scan", async () => {
    const beforeRequest = await rig.rpc("evm_snapshot");
    await rig.ask();
    // The signed report of the dropped request is held back, and reaches the chain after the reorganisation.
    let reorganised: Promise<unknown> | undefined;
    const proxy = await rig.proxy(
      onMethod("eth_sendRawTransaction", async (_call, forward) => {
        reorganised ??= rig
          .rpc("evm_revert", beforeRequest)
          .then(() => rig.ask(scanOf(99, scaled(STONE.reference.polytope, 1.05))));
        await reorganised;
        return forward();
      }),
    );
    await rig.startOracle("oracle1", { rpc: proxy.url });
    await until("the request is replaced", () => reorganised);
    await rig.expectEndings("rejected");
  });

  it("a reorganisation that drops a report", async () => {
    const id = await rig.ask();
    const beforeReport = await rig.rpc("evm_snapshot");
    const node = await rig.startOracle();
    const first = await rig.closed(id);
    await until("the node has forgotten it", async () => (await sampleOf(node, "pending_requests")) === 0);
    await rig.rpc("evm_revert", beforeReport);
    await rig.expectEndings("accepted");
    expect((await rig.read(id)).reportDigest).toBe(first.reportDigest);
    await until("the second report is counted", async () => (await sampleOf(node, "reports_total")) === 2);
  });

  it("a transaction stuck under the base fee", async () => {
    await rig.ask();
    await rig.ask();
    await rig.rpc("evm_setAutomine", false);
    const events: SenderEvent[] = [];
    await rig.startOracle("oracle1", {
      senderOptions: { replaceAfterMs: 1000, onEvent: (event) => events.push(event) },
    });
    await until("both reports are sent", () => events.filter(({ kind }) => kind === "sent").length === 2);
    await until("both are mined", async () => {
      await rig.rpc("hardhat_setNextBlockBaseFeePerGas", toQuantity(parseUnits("500", "gwei")));
      await rig.rpc("evm_mine");
      return (await rig.transactionsOf("oracle1")) === 2;
    });
    await rig.expectEndings("accepted", "accepted");
    expect(events.map(({ kind }) => kind)).toContain("replaced");
  });

  it("an oracle out of funds", async () => {
    await rig.rpc("hardhat_setBalance", ORACLE, "0x1");
    const id = await rig.ask();
    const node = await rig.startOracle();
    expect(await until("it is unhealthy", () => node.health.problems().sender)).toContain(`${ORACLE} is out of funds`);
    expect((await rig.read(id)).status).toBe("pending");
    await rig.admin.sender.send({ to: ORACLE, value: parseEther("1") });
    await rig.expectEndings("accepted");
    await until("it is healthy", () => node.health.problems().sender === undefined);
  });

  it("the RPC down, and losing the answer to a report", async () => {
    const proxy = await rig.proxy();
    const node = await rig.startOracle("oracle1", { rpc: proxy.url });
    proxy.fault = () => "hang up";
    await rig.ask();
    expect(await until("it is unhealthy", () => node.health.problems().chain)).toMatch(/does not answer/);
    proxy.fault = onMethod("eth_sendRawTransaction", (_call, forward) => forward().then(() => "hang up" as const));
    await rig.expectEndings("accepted");
    proxy.fault = NO_FAULT;
    await until("it is healthy", () => node.health.problems().chain === undefined);
    expect(await rig.transactionsOf("oracle1")).toBe(1);
  });

  it("a request that has too few confirmations is left until it has them", async () => {
    const id = await rig.ask();
    const { requestedBlock } = await rig.read(id);
    await rig.rpc("evm_mine");
    const node = await rig.startOracle("oracle1", { confirmations: 3 });
    await until("it has read the chain", async () => (await sampleOf(node, "block_number")) === requestedBlock - 1);
    expect(await sampleOf(node, "pending_requests")).toBe(0);
    await rig.rpc("evm_mine");
    await rig.expectEndings("accepted");
  });
}
