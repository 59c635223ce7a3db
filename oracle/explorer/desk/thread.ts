// The entry point of a task's thread. It runs the command line's own actions, with a sender that asks the browser.
import type { ActingClient, ReadClient } from "../../chain/client.js";
import { isLocalChain } from "../../chain/networks.js";
import { InputError, messageOf } from "../../errors.js";
import { withSigner } from "../../settings/connect.js";
import { type Connection, threadClient } from "../thread-client.js";
import { cut, register } from "./actions/add-stones.js";
import { appeal } from "./actions/appeal.js";
import { offer, stolen, take, withdraw } from "./actions/custody.js";
import { check, identify } from "./actions/look.js";
import { batch, verify } from "./actions/verify.js";
import { AskingSender } from "./asking-sender.js";
import { Bench, type BenchOptions } from "./bench.js";
import type { TaskResult, TaskView } from "./model.js";
import type { Order, OrderOf } from "./order.js";

export interface Job extends BenchOptions {
  readonly order: Order;
  readonly connection?: Connection;
  readonly patienceMs: number;
}

type SignedOrder = Extract<Order, { account: string }>;
type Actions = {
  [Kind in SignedOrder["kind"]]: (client: ActingClient, order: OrderOf<Kind>, bench: Bench) => Promise<TaskResult>;
};

const ACTIONS: Actions = { register, cut, verify, batch, offer, withdraw, take, stolen, appeal };

export default async function run(job: Job): Promise<Partial<TaskView>> {
  const bench = new Bench(job);
  try {
    const result = await perform(job, bench);
    return bench.ending({ state: "done", progress: result.headline, result });
  } catch (error) {
    return bench.ending({ state: "failed", progress: messageOf(error) });
  }
}

async function perform({ order, connection, port, patienceMs }: Job, bench: Bench): Promise<TaskResult> {
  if (order.kind === "check") return check(order, bench);
  if (connection === undefined) throw new InputError("This desk has no chain, so it can only check two files.");
  const client = await threadClient(connection);
  if (order.kind === "identify") return identify(client, order, bench);
  const { account } = order;
  const sender = new AskingSender({
    client,
    account,
    devSender: await devSenderOf(client, order),
    bench,
    port,
    patienceMs,
  });
  return act(order.kind, { ...client, signer: { address: account }, sender }, order, bench);
}

function act<Kind extends keyof Actions>(kind: Kind, client: ActingClient, order: OrderOf<Kind>, bench: Bench) {
  return ACTIONS[kind](client, order, bench);
}

/** The only keys that the desk ever signs with are the public test keys, and only on a local chain. */
async function devSenderOf(client: ReadClient, { account, devAccount }: SignedOrder) {
  if (devAccount === undefined) return undefined;
  if (!isLocalChain(client.deployment)) throw new InputError("Dev accounts serve only on a local chain. Use a wallet.");
  const { signer, sender } = await withSigner(client, { as: devAccount });
  if (signer.address !== account) throw new InputError(`${account} is not that dev account.`);
  return sender;
}
