import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { readdir, rm, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { describe, expect, it } from "vitest";
import { TransientError } from "../../oracle/errors.js";
import { openEmbeddedStore } from "../../oracle/store/embedded.js";
import { CHUNK_BYTES } from "../../oracle/store/store.js";
import { seededBytes } from "../support/bytes.js";
import { temporaryFolder } from "../support/folder.js";

const ANY_SIZE = { maxBytes: 2 ** 30 };
const HELLO = new TextEncoder().encode("hello world");
const HELLO_CID = "bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e";

async function blockFiles(folder: string): Promise<string[]> {
  const names = await readdir(folder, { recursive: true });
  return names.filter((name) => basename(name).startsWith("baf")).map((name) => join(folder, name));
}

async function storeWith(bytes: Uint8Array) {
  const folder = temporaryFolder();
  const store = await openEmbeddedStore(folder);
  return { folder, store, cid: await store.put(bytes) };
}

describe("the embedded store", () => {
  it("gives the CID that IPFS gives", async () => {
    expect((await storeWith(HELLO)).cid).toBe(HELLO_CID);
  });

  it.each([0, 1, CHUNK_BYTES, CHUNK_BYTES + 1, 5 * CHUNK_BYTES])("returns %i bytes after reopening", async (size) => {
    const bytes = seededBytes(size);
    const { folder, cid } = await storeWith(bytes);
    const fetched = await (await openEmbeddedStore(folder)).get(cid, { maxBytes: size });
    expect(Buffer.compare(fetched, bytes)).toBe(0);
  });

  it.each([100, 3 * CHUNK_BYTES])("refuses %i bytes under a cap one byte lower", async (size) => {
    const { store, cid } = await storeWith(seededBytes(size));
    await expect(store.get(cid, { maxBytes: size - 1 })).rejects.toMatchObject({ fault: "too-large" });
  });

  it("reports a file as missing whichever block is gone", async () => {
    const bytes = seededBytes(2 * CHUNK_BYTES);
    const { folder, store, cid } = await storeWith(bytes);
    const files = await blockFiles(folder);
    expect(files).toHaveLength(3);
    for (const file of files) {
      await rm(file);
      await expect(store.get(cid, ANY_SIZE)).rejects.toMatchObject({ fault: "missing" });
      await store.put(bytes);
    }
  });

  it("reports any damaged block as altered, and a second put mends it", async () => {
    const bytes = seededBytes(2 * CHUNK_BYTES);
    const { folder, store, cid } = await storeWith(bytes);
    for (const file of await blockFiles(folder)) {
      await writeFile(file, "damaged");
      await expect(store.get(cid, ANY_SIZE)).rejects.toMatchObject({ fault: "altered" });
      await store.put(bytes);
    }
    expect(Buffer.compare(await store.get(cid, ANY_SIZE), bytes)).toBe(0);
  });

  it.each(["", "../FORMAT", `${HELLO_CID}/inner`, "/ipns/name"])("takes %j for no CID", async (text) => {
    const { store } = await storeWith(HELLO);
    await expect(store.get(text, ANY_SIZE)).rejects.toMatchObject({ fault: "malformed" });
  });

  it("spells out the characters of a false CID that could steer a terminal", async () => {
    const { store } = await storeWith(HELLO);
    await expect(store.get("\u009b2J\u202e", ANY_SIZE)).rejects.toThrow('"\\u009b2J\\u202e" is not a CID.');
  });

  it("blames itself, not the evidence, when its folder cannot be used", async () => {
    const { folder, store, cid } = await storeWith(HELLO);
    await rm(join(folder, "blocks"), { recursive: true });
    await writeFile(join(folder, "blocks"), "");
    await expect(store.get(cid, ANY_SIZE)).rejects.toThrow(TransientError);
    await expect(store.put(HELLO)).rejects.toThrow(TransientError);
  });

  it("refuses a folder in a newer format", async () => {
    const folder = temporaryFolder();
    await writeFile(join(folder, "FORMAT"), "facetproof-store 2\n");
    await expect(openEmbeddedStore(folder)).rejects.toThrow(/upgrade/);
  });

  it("lets several processes write and read the same blocks at once", async () => {
    const folder = temporaryFolder();
    const module = new URL("../../dist/oracle/store/embedded.js", import.meta.url).href;
    const script = `
      const { createHash } = await import("node:crypto");
      const store = await (await import(${JSON.stringify(module)})).openEmbeddedStore(process.argv[1]);
      const hash = createHash("sha256");
      for (let fill = 0; fill < 12; fill++) {
        hash.update(await store.get(await store.put(Buffer.alloc(300000, fill)), { maxBytes: 300000 }));
      }
      process.stdout.write(hash.digest("hex"));`;
    const run = () => promisify(execFile)(process.execPath, ["--input-type=module", "-e", script, folder]);
    const outputs = await Promise.all([run(), run(), run()]);

    const hash = createHash("sha256");
    for (let fill = 0; fill < 12; fill++) hash.update(Buffer.alloc(300000, fill));
    expect(outputs.map(({ stdout }) => stdout)).toEqual(Array(3).fill(hash.digest("hex")));
    expect(await blockFiles(folder)).toHaveLength(36);
  });
});
