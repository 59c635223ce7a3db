import { useEffect, useState } from "preact/hooks";
import type { Preview } from "../../../chain/preview.js";

/** The codes of EIP-1193 and EIP-3326. */
const USER_REFUSED = 4001;
const UNKNOWN_CHAIN = 4902;

type Listener = (accounts: string[]) => void;

/** As EIP-6963 announces it. */
export interface Wallet {
  readonly info: { readonly name: string; readonly rdns: string };
  readonly provider: {
    request(call: { method: string; params?: unknown[] }): Promise<unknown>;
    on?(event: "accountsChanged", listener: Listener): void;
    removeListener?(event: "accountsChanged", listener: Listener): void;
  };
}

export function useWallets(): readonly Wallet[] {
  const [wallets, setWallets] = useState<readonly Wallet[]>([]);
  useEffect(() => {
    const add = (event: Event) => {
      const wallet = (event as CustomEvent<Partial<Wallet> | null>).detail;
      const { info, provider } = wallet ?? {};
      if (!info?.rdns || !provider) return;
      setWallets((known) =>
        known.some((other) => other.info.rdns === info.rdns) ? known : [...known, { info, provider }],
      );
    };
    addEventListener("eip6963:announceProvider", add);
    dispatchEvent(new Event("eip6963:requestProvider"));
    return () => removeEventListener("eip6963:announceProvider", add);
  }, []);
  return wallets;
}

/** Only `mayAsk` lets the wallet open its window. */
export async function accountOf({ provider }: Wallet, mayAsk: boolean): Promise<string | undefined> {
  const accounts = await provider.request({ method: mayAsk ? "eth_requestAccounts" : "eth_accounts" });
  return Array.isArray(accounts) ? accounts[0] : undefined;
}

/** Never on another chain than the registry's, where the same address may be a stranger's. */
export async function sendWith({ info, provider }: Wallet, transaction: Preview, chain: number): Promise<string> {
  const chainId = `0x${chain.toString(16)}`;
  const isOnChain = async () => Number(await provider.request({ method: "eth_chainId" })) === chain;
  if (!(await isOnChain())) {
    await provider.request({ method: "wallet_switchEthereumChain", params: [{ chainId }] }).catch((error) => {
      if (error?.code !== UNKNOWN_CHAIN) throw error;
    });
    if (!(await isOnChain()))
      throw new Error(`${info.name} is on another chain. Add chain ${chain} to it, and choose that.`);
  }
  return String(await provider.request({ method: "eth_sendTransaction", params: [{ ...transaction, chainId }] }));
}

/** Wallets throw plain objects. */
export function walletFault(error: unknown): string {
  const { code, message } = Object(error);
  return code === USER_REFUSED ? "You refused in the wallet." : String(message ?? error);
}
