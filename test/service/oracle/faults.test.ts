import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { onMethod, type RpcCall } from "../../../scripts/harness/faulty-proxy.js";
import { until } from "../../../scripts/harness/until.js";
import { testChainFaults } from "../../support/chain-faults.js";
import { commandForTest, useRig } from "../../support/oracle-rig.js";

const rig = useRig();
const never = () => new Promise<never>(() => undefined);

describe("every request ends exactly once, despite", () => {
  testChainFaults(rig);

  it("the oracle killed between signing and sending, and its transaction turning up later", async () => {
    let held: RpcCall | undefined;
    const proxy = await rig.proxy(
      onMethod("eth_sendRawTransaction", (call) => {
        held = call;
        return never();
      }),
    );
    await rig.ask();
    const oracle = commandForTest("oracle", "--data", rig.data, "--rpc", proxy.url, "--threads", 1);
    const { params } = await until("the report is signed", () => held);
    await oracle.kill("SIGKILL");
    expect((await rig.read(1)).status).toBe("pending");
    await rig.startOracle();
    await rig.closed(1);
    await expect(rig.rpc("eth_sendRawTransaction", ...params)).rejects.toThrow(/nonce/i);
    await rig.expectEndings("accepted");
  });

  it("an RPC that is slow, and never answers the first call of each kind", async () => {
    const proxy = await rig.proxy();
    await rig.startOracle("oracle1", { rpc: proxy.url, rpcDeadlineMs: 1000, senderOptions: { replaceAfterMs: 500 } });
    const asked = new Set<string>();
    proxy.fault = ({ method }, forward) => {
      if (asked.has(method)) return sleep(50).then(forward);
      asked.add(method);
      return never();
    };
    await Promise.all([rig.ask(), rig.ask()]);
    await rig.expectEndings("accepted", "accepted");
  });

  it.each([
    ["capping log ranges", { error: { code: -32005, message: "query exceeds the largest range" } }],
    ["returning empty logs", { result: [] }],
  ])("an RPC %s", async (_name, reply) => {
    const proxy = await rig.proxy(({ method }, forward) => (/Logs|Filter/.test(method) ? reply : forward()));
    await rig.ask();
    await rig.startOracle("oracle1", { rpc: proxy.url });
    await rig.ask();
    await rig.expectEndings("accepted", "accepted");
  });
});
