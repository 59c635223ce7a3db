import { describe, expect, it } from "vitest";
import { PacedReads } from "../../oracle/explorer/paced.js";

describe("paced reads", () => {
  it("share one read among all who ask at one head, and read again at the next", async () => {
    const reads = new PacedReads<number>();
    let count = 0;
    const at = (head: string) => reads.get("key", head, async () => ++count);
    expect([...(await Promise.all([at("a"), at("a")])), await at("a"), await at("b")]).toEqual([1, 1, 1, 2]);
  });

  it("answer the heads that arrive during a read with one later read", async () => {
    const reads = new PacedReads<number>();
    let count = 0;
    let later: Promise<number>[] = [];
    const first = reads.get("key", "a", async () => {
      later = ["b", "c", "d"].map((head) => reads.get("key", head, async () => ++count));
      return ++count;
    });
    expect([await first, ...(await Promise.all(later))]).toEqual([1, 2, 2, 2]);
  });

  it("do not keep a failure", async () => {
    const reads = new PacedReads<string>();
    await expect(reads.get("key", "a", () => Promise.reject(new Error("down")))).rejects.toThrow("down");
    expect(await reads.get("key", "a", async () => "up")).toBe("up");
  });
});
