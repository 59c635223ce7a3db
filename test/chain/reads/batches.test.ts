import { setImmediate } from "node:timers/promises";
import { expect, it } from "vitest";
import { readRange } from "../../../oracle/chain/reads/batches.js";

it.each([
  [0, 0],
  [1, 1],
  [1, 101],
  [0, 100],
  [7, 2345],
])("reads each item from %i up to %i once, in order, with few calls in flight", async (from, to) => {
  let [inFlight, most] = [0, 0];
  const items = await readRange(from, to, async (offset, limit) => {
    most = Math.max(most, ++inFlight);
    await setImmediate();
    inFlight--;
    return Array.from({ length: limit }, (_, place) => offset + place);
  });
  expect(items).toEqual(Array.from({ length: to - from }, (_, place) => from + place));
  expect(most).toBeLessThanOrEqual(8);
});
