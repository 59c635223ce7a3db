import { useEffect, useState } from "preact/hooks";
import type { Signing, TaskView } from "../../desk/model.js";
import { Record } from "../verification.js";
import { answerTask } from "./server.js";
import { sendWith, type Wallet, walletFault } from "./wallets.js";

interface SigningProps {
  task: TaskView;
  signing: Signing;
  wallet?: Wallet;
  chainId: number;
  /** Whether the owner has agreed to the whole of a batch. */
  signsAll: boolean;
  setSignsAll: (signsAll: boolean) => void;
}

/** One transaction. Give it a new `key` with each step. */
export function SigningPanel({ task, signing, wallet, chainId, signsAll, setSignsAll }: SigningProps) {
  const { step, stage, meaning, entries, transaction } = signing;
  const [state, setState] = useState<{ isBusy?: boolean; error?: string }>({});
  const say = (says: Signing["stage"] | "declined", hash?: string) => answerTask(task.id, { step, says, hash });
  async function attempt(work: () => Promise<void>): Promise<void> {
    setState({ isBusy: true });
    await work().catch((error) => {
      setSignsAll(false);
      setState({ error: walletFault(error) });
    });
  }
  async function sign(): Promise<void> {
    if (task.devAccount) return say("sent");
    if (!wallet) throw new Error(`Choose the wallet that holds ${task.account}, at the top of the page.`);
    await say("asked");
    const hash = await sendWith(wallet, transaction, chainId).catch(async (error) => {
      await say("ready");
      throw error;
    });
    // The server finds the transaction on the chain even if this is lost, and it must not be signed twice.
    await say("sent", hash).catch(() => undefined);
  }
  useEffect(() => {
    if (signsAll) void attempt(sign);
  }, [signsAll]);
  if (stage === "sent") return null;
  return (
    <section class="panel signing">
      <p class="eyebrow">What you will sign{step > 1 && `, transaction ${step}`}</p>
      <h2>{meaning}</h2>
      <p class="lede">
        From {task.devAccount && `the dev account ${task.devAccount}, `}
        <code>{transaction.from}</code>, on chain {chainId}. It pays{" "}
        {entries.find(({ name }) => name === "Pays")?.value}.
      </p>
      {signing.verification && <p class="lede">Read that verdict first. It is below.</p>}
      <Record title="The transaction in full" entries={entries} class="call" />
      {stage === "asked" && !state.isBusy && !state.error && (
        <p class="caution">
          Your wallet was asked before this page was loaded. Look there first, so as not to sign twice.
        </p>
      )}
      {state.error && (
        <p class="fault" role="alert">
          {state.error}
        </p>
      )}
      <p class="actions">
        <button
          type="button"
          class="button primary"
          disabled={state.isBusy}
          onClick={() => (task.isBatch ? setSignsAll(true) : attempt(sign))}
        >
          {task.isBatch ? "Sign for the whole parcel" : "Sign and send"}
        </button>
        <button type="button" class="button" disabled={state.isBusy} onClick={() => attempt(() => say("declined"))}>
          Decline
        </button>
        {state.isBusy && !task.devAccount && <span role="status">Look in your wallet.</span>}
      </p>
    </section>
  );
}
