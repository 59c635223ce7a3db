import { writeFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { readStone } from "../../oracle/chain/reads/stones.js";
import { TransientError } from "../../oracle/errors.js";
import { claimDevFolder } from "../../oracle/local/dev-folder.js";
import { connect, connectReadOnly } from "../../oracle/settings/connect.js";
import { deploymentPath, writeDeployment } from "../../oracle/settings/deployment.js";
import { type Fault, onMethod, startFaultyProxy } from "../../scripts/harness/faulty-proxy.js";
import { deployForTests } from "../support/deployment.js";
import { temporaryFolder } from "../support/folder.js";
import { serveForTest } from "../support/server.js";

const { admin, data, rpc, register } = await deployForTests();
const { registry } = admin.deployment;
const AS_MAINNET = onMethod("eth_chainId", () => ({ result: "0x1" }));

async function proxied(fault?: Fault) {
  const proxy = await startFaultyProxy(rpc, fault);
  onTestFinished(proxy.stop);
  return proxy;
}

describe("connecting", () => {
  it("needs no folder when it is given a node and a registry", async () => {
    const stoneId = await register();
    const client = await connectReadOnly({ data: temporaryFolder(), rpc, registry: registry.toLowerCase() });
    expect(await readStone(client, stoneId)).toMatchObject({ id: stoneId, registrar: admin.signer.address });
  });

  it("says how to start a chain when the folder has no deployment, or its chain has stopped", async () => {
    const folder = temporaryFolder();
    await expect(connect({ data: folder })).rejects.toThrow(`facetproof dev --data ${folder}`);
    const { url, stop } = await serveForTest(() => {});
    await stop();
    await writeDeployment(folder, { ...admin.deployment, rpc: url });
    await expect(connect({ data: folder })).rejects.toThrow(/nothing listens there.*facetproof dev --data/);
  });

  it("says to start dev when that has stopped on the folder", async () => {
    const folder = temporaryFolder();
    await (await claimDevFolder(folder)).release();
    await expect(connect({ data: folder })).rejects.toThrow(
      `is not running. Start it with "facetproof dev --data ${folder}"`,
    );
  });

  it("names a reply of 402 as a spent quota", async () => {
    const { url } = await serveForTest((_, response) => response.writeHead(402).end());
    await expect(connectReadOnly({ rpc: url, registry })).rejects.toThrow(`The quota at ${url} is spent`);
  });

  it("refuses a deployment file of a newer version", async () => {
    const folder = temporaryFolder();
    writeFileSync(deploymentPath(folder), JSON.stringify({ format: "facetproof-deployment", version: 2 }));
    await expect(connect({ data: folder })).rejects.toThrow(/version 2.*Upgrade/);
  });

  it("refuses an address that holds no contract, or another contract", async () => {
    for (const address of [admin.signer.address, await admin.contracts.custody.getAddress()]) {
      await expect(connect({ data, registry: address })).rejects.toThrow("There is no Facetproof registry");
    }
  });

  it("refuses a node of another chain than the deployment's", async () => {
    await expect(connect({ data, rpc: (await proxied(AS_MAINNET)).url })).rejects.toThrow("the node serves chain 1.");
  });

  it("refuses a dev account on a chain that is not local", async () => {
    const { url } = await proxied(AS_MAINNET);
    await expect(connect({ rpc: url, registry, as: "admin" })).rejects.toThrow("public test accounts");
  });

  it("gives up on a silent node, and keeps the URL's secrets out of the message", async () => {
    const { url } = await serveForTest(() => {});
    const secretive = `${url.replace("//", "//user:secret@")}/v3/secret`;
    const connecting = connectReadOnly({ rpc: secretive, registry, rpcDeadlineMs: 100 });
    await expect(connecting).rejects.toThrow(
      new TransientError(`The chain at ${url} does not answer (no reply in 0.1 s).`),
    );
  });

  it("tells a server that is no node from one that is down", async () => {
    const { url } = await serveForTest((_, response) => response.end("{}"));
    await expect(connectReadOnly({ rpc: url, registry })).rejects.toThrow(
      "does not answer as an Ethereum JSON-RPC node",
    );
  });

  it("tells a contract's refusal from a node's", async () => {
    const proxy = await proxied();
    const client = await connectReadOnly({ data, rpc: proxy.url });
    await expect(readStone(client, 99)).rejects.toMatchObject({
      revert: "UnknownStone",
      message: expect.stringContaining("no stone 99"),
    });
    proxy.fault = () => ({ error: { code: -32005, message: "too many requests" } });
    await expect(readStone(client, 99)).rejects.toThrow(TransientError);
  });
});
