import { once } from "node:events";
import { get, type IncomingMessage } from "node:http";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import type { ExaminationView, StoneList, StoneView, VerificationView } from "../../oracle/explorer/model.js";
import { startExplorer } from "../../oracle/explorer/server.js";
import { withIndex } from "../../oracle/indexer/open.js";
import { indexedRequest, saveRequest } from "../../oracle/indexer/requests.js";
import { scaled } from "../../oracle/simulation/alter.js";
import { EvidenceError, type Store } from "../../oracle/store/store.js";
import { BOX, deployForTests } from "../support/deployment.js";
import { falseAccept, SupplyChain } from "../support/supply-chain.js";

const deployment = await deployForTests({ oracles: 3 });
const { admin } = deployment;
const chain = new SupplyChain(deployment);
const stone = await chain.register(BOX, { by: "miner", label: "Émeraude 7", origin: "Simulated mine" });
const genuine = await chain.ask(stone, undefined, { by: "miner" });
await chain.answer(genuine);
await chain.answer(await chain.ask(stone, scaled(BOX, 1.05), { by: "miner" }), falseAccept);
for (let count = 1; count < 27; count++) await deployment.register();

const lost = new Set<string>();
const store: Store = {
  ...admin.store,
  get: (cid, limits) =>
    lost.has(cid) ? Promise.reject(new EvidenceError("missing", "It is gone.")) : admin.store.get(cid, limits),
};
const explorer = await startExplorer({ client: { ...admin, store } });
afterAll(explorer.stop);

async function api<Value>(path: string): Promise<Value & { status: number }> {
  const response = await fetch(`${explorer.url}/api/${path}`);
  return { ...(await response.json()), status: response.status };
}

async function idsIn(query: string): Promise<number[]> {
  return (await api<StoneList>(`stones?${query}`)).stones.map(({ id }) => id);
}

describe("the explorer's server", () => {
  it("binds to loopback, and lets its page load nothing from elsewhere and run nothing inline", async () => {
    expect(explorer.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
    const policy = (await fetch(explorer.url)).headers.get("content-security-policy");
    expect(policy).toMatch(/default-src 'none'.*script-src 'self';.*frame-ancestors 'none'/);
    expect(policy).not.toMatch(/unsafe|http|\*/);
  });

  it.each([
    ["localhost:1234", 200],
    ["rebound.example", 403],
    ["127.0.0.1.example", 403],
  ])("answers the Host %s with %i", async (host, status) => {
    const [response] = (await once(get(`${explorer.url}/api/head`, { headers: { host } }), "response")) as [
      IncomingMessage,
    ];
    expect(response.resume().statusCode).toBe(status);
  });

  it("is read-only", async () => {
    expect((await fetch(`${explorer.url}/api/stones`, { method: "POST" })).status).toBe(405);
    expect((await api("desk")).status).toBe(404);
  });

  it.each([
    ["stones/99", 404],
    ["stones/1/verifications/99", 404],
    ["stones/2/verifications/1", 404],
    ["stones/2/verifications/1/examination", 404],
    ["..%2fpackage.json", 404],
    ["stones?page=0", 400],
    ["stones/2/verifications/1/evidence", 404],
    [`transactions/0x${"0".repeat(64)}`, 404],
    ["history?since=yesterday", 400],
  ])("answers %s with %i and a reason", async (path, status) => {
    expect(await api(path)).toEqual({ status, error: expect.any(String) });
  });

  it("names the flag when its port is taken", async () => {
    const port = Number(new URL(explorer.url).port);
    await expect(startExplorer({ client: admin, port, portFlag: "--explorer-port" })).rejects.toThrow(
      "--explorer-port",
    );
  });
});

describe("the list of stones", () => {
  it("comes in pages, newest first", async () => {
    expect((await idsIn("")).slice(0, 2)).toEqual([27, 26]);
    expect(await idsIn("page=2")).toEqual([2, 1]);
    expect(await idsIn("page=9")).toEqual([2, 1]);
  });

  it.each([
    ["EMERAUDE", [1]],
    ["mine simulated", [1]],
    ["dev miner", [1]],
    ["7", [7, 1]],
    ["no. 12", [12]],
    ["0x70997970", [1]],
    [".*", []],
  ])("finds %s", async (search, ids) => {
    expect(await idsIn(new URLSearchParams({ search }).toString())).toEqual(ids);
  });

  it("finds a stone as soon as it is registered", async () => {
    const { id } = await chain.register(BOX, { label: "Newcomer" });
    expect(await idsIn("search=newcomer")).toEqual([id]);
  });
});

describe("the auditors' views", () => {
  it("filter the history by stone, verdict and day", async () => {
    const totalOf = async (query: string) => (await api(`history?stone=1&${query}`)).total;
    expect([await totalOf("outcome=accepted"), await totalOf("until=2001-01-01")]).toEqual([2, 0]);
  });

  it("show a false accept as a difference", async () => {
    expect(await api("stones/1/audit")).toMatchObject({ agrees: false, text: expect.stringContaining("DIFFERS") });
  });

  it("lead from a scan's CID to its very bytes", async () => {
    const { record } = await api<VerificationView>("stones/1/verifications/1");
    const response = await fetch(`${explorer.url}/${record.find(({ name }) => name === "Scan CID")?.links?.[0]}`);
    expect(Buffer.from(await response.arrayBuffer()).equals(genuine.scan.bytes)).toBe(true);
  });
});

describe("a verification", () => {
  it("keeps its words while its scan is missing, and is drawn once the scan is back", async () => {
    lost.add(genuine.scanCid);
    expect(await api("stones/1/verifications/1/examination")).toEqual({
      status: 502,
      error: expect.stringContaining("It is gone."),
    });
    const view = await api<VerificationView>("stones/1/verifications/1");
    expect(view.notes.join(" ")).toMatch(/Signed by 2 oracles.*No scanner attested.*Open to dispute/);
    lost.clear();
    const { scene, warning } = await api<ExaminationView>("stones/1/verifications/1/examination");
    expect([scene.scan?.count, warning]).toEqual([genuine.scan.count, null]);
  });

  it("carries a warning, and the true figures, when its accept is false", async () => {
    const { warning, measures, sentences } = await api<ExaminationView>("stones/1/verifications/2/examination");
    expect(warning).toContain("it is rejected");
    expect(measures.filter(({ passed }) => !passed)).toMatchObject([{ name: "Difference in size", value: "5.00%" }]);
    expect(sentences.join(" ")).not.toContain("agree");
  });

  it("joins the stone's journey while it is pending", async () => {
    const { requestId } = await chain.ask(stone, undefined, { by: "miner" });
    const { steps, latestRequest } = await api<StoneView>("stones/1");
    expect([steps.at(-1)?.standing, latestRequest]).toEqual(["pending", requestId]);
    expect((await api<ExaminationView>(`stones/1/verifications/${requestId}/examination`)).scene.scan).toBeNull();
  });
});

describe("a stone with very many requests", () => {
  // Copies in the index stand for them, as of a block that no reorganisation reaches.
  beforeAll(async () => {
    await api("history");
    await withIndex(admin, async ({ db }) => {
      const request = indexedRequest(db, 2);
      db.transaction(() =>
        Array.from({ length: 2000 }, (_, place) => saveRequest(db, { ...request, id: 4 + place }, 1e9)),
      );
    });
    await admin.provider.send("evm_mine", []);
  });

  it("shows its first step and its latest, and pages through the rest", async () => {
    const { steps, omitted, milestones, latestVerdict } = await api<StoneView>("stones/1");
    expect([steps.length, omitted, steps[0].title]).toEqual([241, 2004 - 241, "Émeraude 7 registered"]);
    expect([steps.at(-1).standing, latestVerdict.request, milestones.steps]).toEqual(["pending", 2003, [steps[0]]]);
    const last = await api("history?stone=1&page=99");
    expect(last).toMatchObject({
      total: 2004,
      page: 41,
      steps: [{ request: 4 }, { request: 2 }, { request: 1 }, steps[0]],
    });
  });

  it("downloads whole, however many downloads were given up before", async () => {
    const path = `${explorer.url}/api/history/csv?stone=1`;
    for (let count = 0; count < 9; count++) {
      await (await fetch(path)).body.cancel();
      expect((await fetch(path, { method: "HEAD" })).status).toBe(200);
    }
    const response = await fetch(path);
    expect(response.headers.get("content-disposition")).toContain("stone-1.csv");
    expect((await response.text()).trimEnd().split("\n")).toHaveLength(1 + 2004);
    expect((await api("history/epcis?stone=99")).status).toBe(404);
  });
});
