import { ZeroAddress } from "ethers";

/** Fits the gas that public nodes allow a call, even when every text on the page is as long as it may be. */
export const PAGE_SIZE = 100;

export async function allPages<Item>(
  page: (offset: number, limit: number) => Promise<readonly Item[]>,
): Promise<Item[]> {
  const items: Item[] = [];
  for (;;) {
    const next = await page(items.length, PAGE_SIZE);
    items.push(...next);
    if (next.length < PAGE_SIZE) return items;
  }
}

/** A Solidity string may hold any bytes, and ethers throws on reading one that is not UTF-8. It must not hide a page. */
export function textOf<Field extends string>(struct: Readonly<Record<Field, string>>, field: Field): string {
  try {
    return struct[field];
  } catch {
    return "\uFFFD";
  }
}

export function addressOrNone(address: string): string | undefined {
  return address === ZeroAddress ? undefined : address;
}

export function numberOrNone(value: bigint): number | undefined {
  return value === 0n ? undefined : Number(value);
}
