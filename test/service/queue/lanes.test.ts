import { describe, expect, it } from "vitest";
import { Lanes } from "../../../oracle/service/queue/lanes.js";

/** Work that ends only when it is told to, or is evicted. */
function longWork() {
  const work = { starts: 0, finish: (): void => undefined, run };
  function run(evicted?: AbortSignal): Promise<string> {
    work.starts++;
    return new Promise((resolve, reject) => {
      work.finish = () => resolve("done");
      evicted?.addEventListener("abort", () => reject(new Error("evicted")));
    });
  }
  return work;
}

describe("lanes", () => {
  it("let short work past any amount of long work, all of which still ends", async () => {
    const lanes = new Lanes({ quick: 1, slow: 1, sliceMs: 5 });
    const long = [longWork(), longWork(), longWork()];
    const results = long.map((work) => lanes.run(work.run));
    expect(await lanes.run(async () => "short")).toBe("short");
    expect(long.map(({ starts }) => starts)).toEqual([1, 1, 1]);
    for (const [place, work] of long.entries()) {
      await expect.poll(() => work.starts).toBe(place === 0 ? 1 : 2);
      work.finish();
      expect(await results[place]).toBe("done");
    }
  });

  it("pass on a failure, and free its place", async () => {
    const lanes = new Lanes({ quick: 1, slow: 1, sliceMs: 600_000 });
    await expect(lanes.run(() => Promise.reject(new Error("broken")))).rejects.toThrow("broken");
    expect(await lanes.run(async () => 1)).toBe(1);
  });
});
