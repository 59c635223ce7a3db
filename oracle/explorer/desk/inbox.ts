import { type Ledger, openLedger } from "../../audit/history/ledger.js";
import { partyName } from "../../audit/history/timeline.js";
import type { ReadClient } from "../../chain/client.js";
import { inBatches } from "../../chain/reads/batches.js";
import { type Custody, readCustody, readFallenAccept } from "../../chain/reads/custody.js";
import { isStandingAccept, type Request, readPendingRequests, readRequestsOf } from "../../chain/reads/requests.js";
import { timeText } from "../../chain/wording.js";
import { withIndex } from "../../indexer/open.js";
import { formLink, stoneLink } from "../links.js";
import { readCard } from "../stone-list.js";
import { withShortAddresses } from "../wording.js";
import type { Inbox, InboxItem } from "./model.js";

/** The newest of an account's stones. The list of stones finds the rest. */
const MOST_HELD = 50;

type Notice = Omit<InboxItem, "stone"> & { readonly id: number };

/** What waits for an account, read from the chain alone, so that it is the same on any computer. */
export async function readInbox(client: ReadClient, account: string): Promise<Inbox> {
  const ledger = await openLedger(client);
  const { held, offered, recovering } = await withIndex(client, async ({ db }) => ({
    held: db.numbers("select id from stones where holder = ? order by id desc", account.toLowerCase()),
    offered: db.numbers("select id from stones where state = 'offered' order by id desc"),
    recovering: db.numbers("select distinct stone from events where name like 'Recovery%' and stone is not null"),
  }));
  const count = Number(await client.contracts.registry.stoneCount(ledger.at));
  const shown = held.slice(0, MOST_HELD);
  const ids = [...new Set([...offered, ...recovering, ...shown])].filter((id) => id <= count);
  const stones = await inBatches(ids, async (id) => ({ id, ...(await readCustody(client, id, ledger.at)) }));
  const own = stones.filter(({ holder }) => holder === account);
  const offers = stones.filter(({ offer }) => offer?.receiver === account);
  const pending = (await readPendingRequests(client, ledger.at)).filter(
    ({ requester, stoneId }) => requester === account && !offers.some(({ id }) => id === stoneId),
  );
  const waiting = [
    ...(await inBatches(own, (stone) => alarmsOn(ledger, stone))).flat(),
    ...(await inBatches(offers, (stone) => offerNotice(ledger, stone))),
    ...pending.map(pendingNotice),
  ];
  const withCards = (notices: readonly Notice[]) =>
    inBatches(notices, async ({ id, ...notice }) => ({ ...notice, stone: await readCard(ledger, id) }));
  const holdings = own.filter(({ id }) => shown.includes(id)).map((stone) => holding(ledger, stone));
  return { waiting: await withCards(waiting), held: await withCards(holdings), heldCount: held.length };
}

type Stone = Custody & { readonly id: number };

function nameIn(ledger: Ledger, address = ""): string {
  return withShortAddresses(partyName(ledger.partyAt(address)));
}

async function alarmsOn(ledger: Ledger, { id, recovery }: Stone): Promise<Notice[]> {
  const fallen = await readFallenAccept(ledger.client, id);
  const texts = [
    recovery &&
      `From ${timeText(recovery.dueAt)} it can be recovered to ${nameIn(ledger, recovery.to)}, as if your key were lost. ` +
        `If it is not, run "facetproof recovery cancel ${id}".`,
    fallen && `You took it on verification ${fallen}, whose accept has since fallen.`,
  ];
  return texts.flatMap((text) => (text ? [{ id, text, isAlarm: true, actions: [] }] : []));
}

async function offerNotice(ledger: Ledger, { id, holder, offer }: Stone): Promise<Notice> {
  const requests = await readRequestsOf(ledger.client, id, ledger.at);
  const latest = requests.findLast(
    (request) => request.id >= (offer?.firstRequestId ?? 0) && request.status !== "expired",
  );
  const opening = `${nameIn(ledger, holder)} offers it to you.`;
  const verify = { text: "Verify", href: formLink("verify", { stone: id }) };
  if (latest === undefined) return { id, text: `${opening} Scan it, and verify the scan.`, actions: [verify] };
  if (latest.status === "pending")
    return { ...pendingNotice(latest), text: `${opening} The oracles are measuring a scan.` };
  const see = { text: "See the verdict", href: stoneLink(id, latest.id) };
  if (isStandingAccept(latest)) {
    const text = `${opening} A scan sent by ${nameIn(ledger, latest.requester)} was accepted.`;
    return { id, text, actions: [{ text: "Take", href: formLink("take", { stone: id }) }, verify, see] };
  }
  const outcome = latest.status === "overturned" ? latest.status : latest.outcome;
  return {
    id,
    text: `${opening} Its latest scan was ${outcome}.`,
    isAlarm: outcome !== "inconclusive",
    actions: [see, verify],
  };
}

function pendingNotice({ id, stoneId }: Request): Notice {
  const actions = [{ text: "Follow", href: stoneLink(stoneId, id) }];
  return { id: stoneId, text: `The oracles are measuring your scan, as verification ${id}.`, actions };
}

function holding(ledger: Ledger, { id, offer, flaggedBy }: Stone): Notice {
  const action = (text: string, kind: string) => ({ text, href: formLink(kind, { stone: id }) });
  if (flaggedBy) {
    const actions = [{ text: "Report found", href: formLink("stolen", { stone: id, clear: 1 }) }];
    return { id, text: "It is reported stolen.", isAlarm: true, actions };
  }
  const stolen = action("Report stolen", "stolen");
  if (!offer) return { id, text: "", actions: [action("Offer", "offer"), action("Cut", "cut"), stolen] };
  const text = `On offer to ${nameIn(ledger, offer.receiver)}.`;
  return { id, text, actions: [action("Withdraw the offer", "withdraw"), stolen] };
}
