// Faults that a healthy daemon does not show on demand. test/integration/ipfs.test.ts uses a real one.
import type { RequestListener, ServerResponse } from "node:http";
import { describe, expect, it } from "vitest";
import { TransientError } from "../../oracle/errors.js";
import { openIpfsStore } from "../../oracle/store/ipfs.js";
import { serveForTest } from "../support/server.js";

const CID = "bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e";

function answerJson(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

function endWithLateError(response: ServerResponse, body: string): void {
  response.writeHead(200, { trailer: "X-Stream-Error" }).write(body);
  response.addTrailers({ "X-Stream-Error": "a late failure" });
  response.end();
}

async function storeWhoseCat(cat: RequestListener, stat = { Type: "file", Size: 11 }) {
  const { url } = await serveForTest((request, response) => {
    if (request.url?.startsWith("/api/v0/version")) answerJson(response, 200, { Version: "0.39.0" });
    else if (request.url?.startsWith("/api/v0/files/stat")) answerJson(response, 200, { Hash: CID, ...stat });
    else if (request.url?.startsWith("/api/v0/block/get"))
      answerJson(response, 500, { Message: "block was not found" });
    else cat(request, response);
  });
  return openIpfsStore(url);
}

describe("the IPFS store", () => {
  it("calls a CID missing when the node is well but the body stalls", async () => {
    const store = await storeWhoseCat((_, response) => response.write("hello"));
    const fetching = store.get(CID, { maxBytes: 100, signal: AbortSignal.timeout(200) });
    await expect(fetching).rejects.toMatchObject({ fault: "missing" });
  });

  it("calls a CID missing when an offline node says so", async () => {
    const store = await storeWhoseCat((_, response) => answerJson(response, 500, { Message: "block was not found" }));
    await expect(store.get(CID, { maxBytes: 100 })).rejects.toMatchObject({ fault: "missing" });
  });

  it.each(["read /data/blocks/X4/CIQ.data: input/output error", "too many open files", "something new"])(
    "blames a node that answers 500 with %s",
    async (Message) => {
      const store = await storeWhoseCat((_, response) => answerJson(response, 500, { Message }));
      await expect(store.get(CID, { maxBytes: 100 })).rejects.toThrow(TransientError);
      await expect(store.keep(CID)).rejects.toThrow(TransientError);
    },
  );

  it("does not take a body for the file when it was cut short", async () => {
    const store = await storeWhoseCat((_, response) => endWithLateError(response, "hello"));
    const fetching = store.get(CID, { maxBytes: 100 });
    await expect(fetching).rejects.toMatchObject({
      fault: "missing",
      message: expect.stringContaining("5 of 11 bytes"),
    });
  });

  it("does not take a CID for stored when it could not be pinned", async () => {
    const added = `${JSON.stringify({ Name: CID, Hash: CID, Size: "11" })}\n`;
    const { url } = await serveForTest((request, response) => {
      if (request.url?.startsWith("/api/v0/pin/add")) answerJson(response, 500, { Message: "the disk is full" });
      else request.resume().on("end", () => endWithLateError(response, added));
    });
    await expect(openIpfsStore(url).put(new Uint8Array(11))).rejects.toThrow("the disk is full");
  });

  it.each([
    ["too-large", { Type: "file", Size: 101 }],
    ["malformed", { Type: "directory", Size: 0 }],
  ])("finds a CID %s without fetching it", async (fault, stat) => {
    const store = await storeWhoseCat((_, response) => response.end("hello world"), stat);
    await expect(store.get(CID, { maxBytes: 100 })).rejects.toMatchObject({ fault });
  });

  it("hangs up on a body that never ends", async () => {
    let hungUp: Promise<unknown> | undefined;
    const store = await storeWhoseCat((_, response) => {
      hungUp = new Promise((resolve) => response.on("close", () => resolve(true)));
      response.write(Buffer.alloc(101));
    });
    await expect(store.get(CID, { maxBytes: 100 })).rejects.toMatchObject({ fault: "too-large" });
    expect(await hungUp).toBe(true);
  });

  it("blames the node when the connection breaks in the middle of a body", async () => {
    const store = await storeWhoseCat((_, response) => response.write("hel", () => response.destroy()));
    await expect(store.get(CID, { maxBytes: 100 })).rejects.toThrow(TransientError);
  });

  it("lets a fetch through while many others stall", async () => {
    let calls = 0;
    const store = await storeWhoseCat((request, response) => {
      calls++;
      if (request.url?.includes("length=12")) response.end("hello world");
    });
    const deadline = new AbortController();
    const stalled = Array.from({ length: 8 }, () => store.get(CID, { maxBytes: 99, signal: deadline.signal }));
    await expect.poll(() => calls, { timeout: 30_000 }).toBe(8);
    expect(await store.get(CID, { maxBytes: 11 })).toHaveLength(11);
    deadline.abort();
    await Promise.allSettled(stalled);
  });

  it.each([403, 404, 500, 502])("blames a node that answers %i to everything", async (status) => {
    const { url } = await serveForTest((_, response) => response.writeHead(status).end("no"));
    await expect(openIpfsStore(url).get(CID, { maxBytes: 100 })).rejects.toThrow(TransientError);
  });

  it("blames a node that has stopped, and keeps its password out of the message", async () => {
    const { url, stop } = await serveForTest(() => {});
    await stop();
    const store = openIpfsStore(url.replace("//", "//user:secret@"));
    for (const attempt of [() => store.put(new Uint8Array(1)), () => store.get(CID, { maxBytes: 1 })]) {
      const error = await attempt().catch((failure) => failure);
      expect(error).toBeInstanceOf(TransientError);
      expect(error.message).toContain(url);
      expect(error.message).not.toContain("secret");
    }
  });

  it("asks for a pin and for every option that shapes a CID, and sends the URL's password as basic authorisation", async () => {
    const seen: { query: object; authorization?: string }[] = [];
    const { url } = await serveForTest((request, response) => {
      const query = Object.fromEntries(new URLSearchParams(request.url?.split("?")[1]));
      seen.push({ query, authorization: request.headers.authorization });
      request.resume().on("end", () => answerJson(response, 200, { Name: CID, Hash: CID, Size: "11", Pins: [CID] }));
    });
    await openIpfsStore(url.replace("//", "//user:secret@")).put(new Uint8Array(11));
    expect(seen.slice(0, 1)).toMatchObject([
      {
        query: {
          pin: "true",
          "cid-version": "1",
          "raw-leaves": "true",
          chunker: "size-262144",
          hash: "sha2-256",
          trickle: "false",
          "max-file-links": "174",
          inline: "false",
        },
        authorization: `Basic ${btoa("user:secret")}`,
      },
    ]);
  });
});
