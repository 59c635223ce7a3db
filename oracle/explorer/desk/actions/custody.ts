import { offerStone } from "../../../chain/actions/offer-stone.js";
import { setStolen } from "../../../chain/actions/set-stolen.js";
import { takeStone } from "../../../chain/actions/take-stone.js";
import { withdrawOffer } from "../../../chain/actions/withdraw-offer.js";
import type { ActingClient } from "../../../chain/client.js";
import { readCustody } from "../../../chain/reads/custody.js";
import { timeText } from "../../../chain/wording.js";
import { readAlerts } from "../../../indexer/alerts.js";
import { accountText, resolveActor } from "../../../settings/accounts.js";
import { stoneLink } from "../../links.js";
import { entries, withShortAddresses } from "../../wording.js";
import type { Bench } from "../bench.js";
import type { TaskResult } from "../model.js";
import type { OrderOf } from "../order.js";
import { seeStone, stoneFact } from "./facts.js";

export async function offer(client: ActingClient, order: OrderOf<"offer">, bench: Bench): Promise<TaskResult> {
  const receiver = await resolveActor(client, order.receiver);
  const name = await accountText(client, receiver);
  bench.state([await stoneFact(client, order.stone), { name: "To", value: name }]);
  await offerStone(client, { stoneId: order.stone, receiver });
  return {
    headline: `Offered stone ${order.stone} to ${withShortAddresses(name)}.`,
    sentences: ["They can take it once a new scan is accepted."],
    links: [seeStone(order.stone)],
  };
}

export async function withdraw(
  client: ActingClient,
  { stone }: OrderOf<"withdraw">,
  bench: Bench,
): Promise<TaskResult> {
  bench.state([await stoneFact(client, stone)]);
  await withdrawOffer(client, { stoneId: stone });
  return { headline: `Withdrew the offer of stone ${stone}.`, links: [seeStone(stone)] };
}

export async function take(client: ActingClient, order: OrderOf<"take">, bench: Bench): Promise<TaskResult> {
  const { stone: stoneId, altered } = order;
  const { holder } = await readCustody(client, stoneId);
  bench.state([await stoneFact(client, stoneId), ...entries({ From: holder && (await accountText(client, holder)) })]);
  bench.warn(...(await readAlerts(client, stoneId)).warnings);
  const { requestId } = await takeStone(client, { stoneId, requestId: order.request, altered });
  const { attested, disputableUntil } = await client.contracts.registry.verdictOf(requestId);
  return {
    headline: `You now hold stone ${stoneId}.`,
    sentences: [
      `Taken on verification ${requestId}, ${attested ? "attested" : "not attested"}.`,
      altered
        ? "It is on record as altered."
        : `The dispute window of its report ends at ${timeText(disputableUntil)}.`,
    ],
    links: [seeStone(stoneId), { text: "Print its certificate", href: `${stoneLink(stoneId)}/certificate` }],
  };
}

export async function stolen(
  client: ActingClient,
  { stone, clear }: OrderOf<"stolen">,
  bench: Bench,
): Promise<TaskResult> {
  bench.state([await stoneFact(client, stone)]);
  await setStolen(client, { stoneId: stone, stolen: !clear });
  const headline = clear ? `Stone ${stone} is no longer reported stolen.` : `Stone ${stone} is reported stolen.`;
  return { headline, links: [seeStone(stone)] };
}
