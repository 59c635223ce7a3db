import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { CarReader } from "@ipld/car";
import { describe, expect, it } from "vitest";
import { openCar, writeCar } from "../../oracle/audit/car.js";
import { seededBytes } from "../support/bytes.js";
import { temporaryFolder } from "../support/folder.js";

describe("a CAR file", () => {
  it("gives back a file of many blocks, stored once however often it is put", async () => {
    const path = join(temporaryFolder(), "a.car");
    const bytes = seededBytes(700_000);
    const cid = await writeCar(path, async (files) => {
      await files.put(bytes);
      return { root: { name: "root" }, result: await files.put(bytes) };
    });
    const car = await openCar(path);
    expect(car.root).toEqual({ name: "root" });
    expect(Buffer.compare(await car.files.get(cid, { maxBytes: bytes.length }), bytes)).toBe(0);
    await car.close();
    expect(readFileSync(path).length).toBeLessThan(1.01 * bytes.length);
    expect(await (await CarReader.fromBytes(readFileSync(path))).getRoots()).toHaveLength(1);
  });

  it("leaves the old file, and no draft, when writing fails", async () => {
    const folder = temporaryFolder();
    const path = join(folder, "a.car");
    writeFileSync(path, "old");
    const failing = writeCar(path, async (files) => {
      await files.put(seededBytes(10));
      throw new Error("The store went down.");
    });
    await expect(failing).rejects.toThrow("The store went down.");
    expect([readdirSync(folder), readFileSync(path, "utf8")]).toEqual([["a.car"], "old"]);
  });

  it.each([
    ["shorter than its own CID, which would send a reader round in circles", [1]],
    ["longer than any block", [0xff, 0xff, 0xff, 0xff, 0x7f]],
  ])("is refused when a block claims to be %s", async (_, length) => {
    const path = join(temporaryFolder(), "a.car");
    await writeCar(path, async () => ({ root: {}, result: undefined }));
    const bytes = readFileSync(path);
    const firstBlock = 1 + bytes[0];
    writeFileSync(
      path,
      Buffer.concat([bytes.subarray(0, firstBlock), Buffer.from(length), bytes.subarray(firstBlock + 1)]),
    );
    await expect(openCar(path)).rejects.toThrow(/false length/);
  });

  it("is refused, without being read to its end, when its header claims to be huge", async () => {
    const path = join(temporaryFolder(), "a.car");
    writeFileSync(path, Buffer.alloc(17 << 20).fill(Buffer.from([0xff, 0xff, 0xff, 0x7f]), 0, 4));
    await expect(openCar(path)).rejects.toThrow(/a length that no block has/);
  });
});
