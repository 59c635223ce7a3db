import { type Ledger, openLedger } from "../../audit/history/ledger.js";
import { STANDINGS } from "../../audit/history/records.js";
import { partyName } from "../../audit/history/timeline.js";
import type { ReadClient } from "../../chain/client.js";
import { inBatches } from "../../chain/reads/batches.js";
import { type Custody, readRecovery } from "../../chain/reads/custody.js";
import { isStandingAccept } from "../../chain/reads/requests.js";
import { timeText } from "../../chain/wording.js";
import type { IndexedRequest } from "../../indexer/requests.js";
import type { IndexedStone } from "../../indexer/stones.js";
import type { View } from "../../indexer/view.js";
import { formLink, stoneLink } from "../links.js";
import { cardIn } from "../stone-view.js";
import { withShortAddresses } from "../wording.js";
import type { Inbox, InboxItem } from "./model.js";

/** The newest of an account's stones. The list of stones finds the rest. */
const MOST_HELD = 50;
/** The oldest of its pending requests. */
const MOST_PENDING = 50;
const UNEXPIRED = STANDINGS.filter((standing) => standing !== "expired");

type Notice = Omit<InboxItem, "stone"> & { readonly id: number };

/** What waits for an account. It follows from the chain alone, so it is the same on any computer. */
export async function readInbox(client: ReadClient, account: string): Promise<Inbox> {
  const ledger = await openLedger(client);
  const noticed = await ledger.index.read(({ db }) =>
    db.numbers(
      `select distinct stone from events join stones on id = stone
       where name = 'RecoveryAnnounced' and holder = ? and id <= ?`,
      ...[account.toLowerCase(), ledger.stoneCount],
    ),
  );
  const recoveries = new Map(await inBatches(noticed, async (id) => [id, await readRecovery(client, id, ledger.at)]));
  return ledger.index.read((view) => {
    const stonesOf = (ids: readonly number[]) => ids.flatMap((id) => view.stone(id) ?? []);
    const held = view.idsWhere("holder", account.toLowerCase());
    const shown = held.slice(0, MOST_HELD);
    const own = stonesOf([...new Set([...noticed, ...shown])]).filter(({ holder }) => holder === account);
    const offers = stonesOf(view.idsWhere("receiver", account.toLowerCase()));
    const pending = view
      .page({ kind: "verification", outcomes: ["pending"], addresses: new Set([account]) }, { limit: MOST_PENDING })
      .flatMap(({ request }) => request ?? [])
      .filter(({ requester, stoneId }) => requester === account && !offers.some(({ id }) => id === stoneId));
    const waiting = [
      ...own.flatMap(({ id }) => alarmsOn(ledger, view, id, recoveries.get(id))),
      ...offers.filter(({ state }) => state === "offered").map((stone) => offerNotice(ledger, view, stone)),
      ...pending.map(pendingNotice),
    ];
    const withCards = (notices: readonly Notice[]) =>
      notices.flatMap(({ id, ...notice }) => {
        const stone = cardIn(ledger, view, id);
        return stone ? [{ ...notice, stone }] : [];
      });
    const holdings = stonesOf(shown).map((stone) => holding(ledger, stone));
    return { waiting: withCards(waiting), held: withCards(holdings), heldCount: held.length };
  });
}

function nameIn(ledger: Ledger, address = ""): string {
  return withShortAddresses(partyName(ledger.partyAt(address)));
}

function alarmsOn(ledger: Ledger, view: View, id: number, recovery: Custody["recovery"]): Notice[] {
  const fallen = fallenTitleOf(view, id);
  const texts = [
    recovery &&
      `From ${timeText(recovery.dueAt)} it can be recovered to ${nameIn(ledger, recovery.to)}, as if your key were lost. ` +
        `If it is not, run "facetproof recovery cancel ${id}".`,
    fallen && `You took it on verification ${fallen}, whose accept has since fallen.`,
  ];
  return texts.flatMap((text) => (text ? [{ id, text, isAlarm: true, actions: [] }] : []));
}

/** The request that the holder has the stone through, if its accept has fallen or been discredited since. */
function fallenTitleOf(view: View, id: number): number | undefined {
  const titles: IndexedRequest[] = [];
  for (const { step, request } of view.page({ stones: [id], kind: "custody" }, { limit: -1 })) {
    if (step?.basis === "accept" && request) titles.push(request);
    if (step?.basis === "undone") titles.pop();
  }
  const title = titles.at(-1);
  return title && (!isStandingAccept(title) || title.discredited) ? title.id : undefined;
}

function offerNotice(ledger: Ledger, view: View, { id, holder, offer }: IndexedStone): Notice {
  const newest = view.latest(id, UNEXPIRED)?.request;
  const latest = newest && newest.id >= (offer?.firstRequestId ?? 0) ? newest : undefined;
  const opening = `${nameIn(ledger, holder ?? "")} offers it to you.`;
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

function pendingNotice({ id, stoneId }: IndexedRequest): Notice {
  const actions = [{ text: "Follow", href: stoneLink(stoneId, id) }];
  return { id: stoneId, text: `The oracles are measuring your scan, as verification ${id}.`, actions };
}

function holding(ledger: Ledger, { id, offer, state }: IndexedStone): Notice {
  const action = (text: string, kind: string) => ({ text, href: formLink(kind, { stone: id }) });
  if (state === "stolen") {
    const actions = [{ text: "Report found", href: formLink("stolen", { stone: id, clear: 1 }) }];
    return { id, text: "It is reported stolen.", isAlarm: true, actions };
  }
  const stolen = action("Report stolen", "stolen");
  if (!offer) return { id, text: "", actions: [action("Offer", "offer"), action("Cut", "cut"), stolen] };
  const text = `On offer to ${nameIn(ledger, offer.receiver)}.`;
  return { id, text, actions: [action("Withdraw the offer", "withdraw"), stolen] };
}
