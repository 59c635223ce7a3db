import { join } from "node:path";
import type { Store } from "./store.js";

/** The IPFS node if one is named, else the embedded store of the data folder. Neither is loaded until it is used. */
export function openStore(where: { readonly data: string; readonly ipfs?: string }): Store {
  let store: Store | undefined;
  async function load(): Promise<Store> {
    if (where.ipfs !== undefined) store ??= (await import("./ipfs.js")).openIpfsStore(where.ipfs);
    store ??= await (await import("./embedded.js")).openEmbeddedStore(join(where.data, "store"));
    return store;
  }
  return {
    put: async (bytes) => (await load()).put(bytes),
    get: async (cid, limits) => (await load()).get(cid, limits),
    keep: async (cid, signal) => (await load()).keep?.(cid, signal),
  };
}
