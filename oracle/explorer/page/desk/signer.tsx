import { useEffect, useState } from "preact/hooks";
import { capitalised } from "../../../text.js";
import type { DeskInfo } from "../../desk/model.js";
import { actorLink } from "../../links.js";
import { recall, remember } from "./storage.js";
import { accountOf, useWallets, type Wallet, walletFault } from "./wallets.js";

/** Who signs: a wallet, a dev account, or nobody yet. */
export interface Signer {
  readonly account?: string;
  readonly devAccount?: string;
  readonly wallet?: Wallet;
}

export function useSigner({ devAccounts }: DeskInfo) {
  const wallets = useWallets();
  const [choice, setChoice] = useState(recall("signer") ?? "");
  const [link, setLink] = useState<{ wallet?: Wallet; account?: string; error?: string }>({});
  const walletFor = (value: string) => wallets.find(({ info }) => value === `wallet:${info.rdns}`);
  const wallet = walletFor(choice);
  const connect = (to: Wallet, mayAsk: boolean) =>
    accountOf(to, mayAsk).then(
      (account) => setLink((before) => (account || before.wallet !== to ? { wallet: to, account } : before)),
      (error) => setLink({ wallet: to, error: walletFault(error) }),
    );
  useEffect(() => {
    if (!wallet) return undefined;
    const follow = ([account]: string[]) => setLink({ wallet, account });
    void connect(wallet, false);
    wallet.provider.on?.("accountsChanged", follow);
    return () => wallet.provider.removeListener?.("accountsChanged", follow);
  }, [wallet]);
  function choose(value: string): void {
    setChoice(remember("signer", value));
    const chosen = walletFor(value);
    if (chosen) void connect(chosen, true);
  }
  const dev = devAccounts.find(({ name }) => choice === `dev:${name}`);
  const { account, error } = wallet && link.wallet === wallet ? link : { account: dev?.address, error: undefined };
  const signer: Signer = { account, devAccount: dev?.name, wallet };
  return { signer, wallets, choice: dev || wallet ? choice : "", choose, error };
}

export function SignerBar({
  info,
  signer,
  wallets,
  choice,
  choose,
  error,
}: ReturnType<typeof useSigner> & { info: DeskInfo }) {
  const { account, wallet } = signer;
  const name = info.actors.find(({ address }) => address.toLowerCase() === account?.toLowerCase())?.name;
  return (
    <div class="signer fields">
      <label>
        Sign as
        <select value={choice} onChange={(event) => choose(event.currentTarget.value)}>
          <option value="">Nobody yet</option>
          {wallets.map(({ info: { name, rdns } }) => (
            <option key={rdns} value={`wallet:${rdns}`}>
              {name}
            </option>
          ))}
          {info.devAccounts.map(({ name }) => (
            <option key={name} value={`dev:${name}`}>
              {capitalised(name)} (dev account)
            </option>
          ))}
        </select>
      </label>
      {account && (
        <a href={actorLink(account)}>
          <bdi>{name}</bdi> <code>{`${account.slice(0, 6)}…${account.slice(-4)}`}</code>
        </a>
      )}
      {wallet && !account && (
        <button type="button" class="button" onClick={() => choose(choice)}>
          Connect the wallet
        </button>
      )}
      {wallets.length + info.devAccounts.length === 0 && <span>No wallet was found in this browser.</span>}
      {error && <span class="fault">{error}</span>}
    </div>
  );
}
