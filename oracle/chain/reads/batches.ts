import { PAGE_SIZE } from "./decode.js";

/** Enough to hide a distant node's latency, and few enough for a public node's rate limit. */
const CALLS_AT_ONCE = 8;

export async function inBatches<Item, Result>(
  items: readonly Item[],
  call: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let start = 0; start < items.length; start += CALLS_AT_ONCE) {
    results.push(...(await Promise.all(items.slice(start, start + CALLS_AT_ONCE).map(call))));
  }
  return results;
}

/** The items from place `from` up to `to` of a paged view. The length is known, so pages are fetched side by side. */
export async function readRange<Item>(
  from: number,
  to: number,
  page: (offset: number, limit: number) => Promise<readonly Item[]>,
): Promise<Item[]> {
  const offsets = Array.from({ length: Math.ceil((to - from) / PAGE_SIZE) }, (_, index) => from + index * PAGE_SIZE);
  return (await inBatches(offsets, (offset) => page(offset, Math.min(PAGE_SIZE, to - offset)))).flat();
}
