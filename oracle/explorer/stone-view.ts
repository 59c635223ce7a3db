import type { Ledger } from "../audit/history/ledger.js";
import type { Action, Standing, StoneRecord } from "../audit/history/records.js";
import { describerOf, readSelected } from "../audit/history/scope.js";
import { eventDetail, type HistoryEvent, partyName, reasonsText } from "../audit/history/timeline.js";
import { eventOf, stoneRecord } from "../audit/history/to-records.js";
import { standingOf } from "../chain/reads/requests.js";
import type { Entry } from "../indexer/entries.js";
import type { Selection } from "../indexer/selection.js";
import type { View } from "../indexer/view.js";
import { papersText, repeatText } from "../indexer/wording.js";
import { capitalised, visible } from "../text.js";
import { cutViewsOf } from "./cut-view.js";
import { actorLink } from "./links.js";
import type { Alert, Journey, Step, StoneCard, StoneView } from "./model.js";
import { entries, linked, policyEntries, withShortAddresses } from "./wording.js";

const MOST_ALERTS = 5;
/** The pages of the history have the rest. */
const MOST_STEPS = 240;
const MOST_MILESTONES = 20;
const VERDICTS = ["accepted", "rejected", "inconclusive", "overturned"];

const CUSTODY_TITLES: Readonly<Record<Action, string>> = {
  registered: "Registered",
  offered: "Offered",
  withdrawn: "Offer withdrawn",
  taken: "Handed over",
  flagged: "Reported stolen",
  cleared: "Theft report lifted",
  cut: "Cut",
};

export async function readStoneView(ledger: Ledger, stoneId: number): Promise<StoneView> {
  const seen = await readSelected(ledger, { stoneId }, (view, selection) => ({
    line: (selection.stones ?? []).flatMap((id) => view.stone(id) ?? []),
    journey: endsOf(view, selection, MOST_STEPS),
    milestones: endsOf(view, { ...selection, milestones: true }, MOST_MILESTONES),
    latest: view.latest(stoneId),
    verdict: view.latest(stoneId, VERDICTS),
  }));
  const { describe, caveats } = await describerOf(
    ledger,
    seen.line.map(({ id }) => id),
  );
  const stones = new Map(seen.line.map((each) => [each.id, describe(each)]));
  const [stone, parent] = [...stones.values()].reverse();
  const told = (entry: Entry) => stepOf(eventOf(ledger, entry, stones.get(entry.stone) ?? stone));
  const journeyOf = ({ ends, omitted }: typeof seen.journey): Journey => ({ steps: ends.map(told), omitted });
  const latest = seen.latest?.request;
  const { chainId, registry } = ledger.client.deployment;
  return {
    stone: cardOf(stone, latest ? standingOf(latest) : null),
    cuts: cutViewsOf(stone, parent),
    originLost: stone.originLost,
    alerts: alertsOf(stone),
    caveats,
    ...journeyOf(seen.journey),
    milestones: journeyOf(seen.milestones),
    latestRequest: latest?.id ?? null,
    latestVerdict: seen.verdict ? told(seen.verdict) : null,
    record: [
      ...policyEntries(seen.line[seen.line.length - 1].policy),
      ...entries({
        "Grading report": stone.gradingReport && papersText({ gradingReport: stone.gradingReport })[0],
        "Kimberley Process": stone.kimberley && papersText({ kimberley: stone.kimberley })[0],
        Chain: chainId,
        Registry: registry,
      }),
      ...linked({ Registrar: stone.registrar.address, Holder: stone.holder?.address }, actorLink),
      ...linked(
        { "Reference hash": stone.referenceHash, "Reference CID": visible(stone.referenceCid) },
        () => `api/stones/${stone.id}/evidence`,
      ),
    ],
  };
}

/** The first line, and the latest after it. */
function endsOf(view: View, selection: Selection, most: number): { ends: Entry[]; omitted: number } {
  const latest = view.page(selection, { limit: most + 1, newestFirst: true }).reverse();
  if (latest.length <= most) return { ends: latest, omitted: 0 };
  const ends = [...view.page(selection, { limit: 1 }), ...latest.slice(1)];
  return { ends, omitted: view.count(selection) - ends.length };
}

function alertsOf({ id, stolenAs = null, repeats = [] }: StoneRecord): Alert[] {
  const alerts = repeats.map((repeat) => ({
    other: repeat.stone,
    isTheft: repeat.stone === stolenAs,
    text: [capitalised(repeatText(id, repeat)), ...repeat.explanation].join(" "),
  }));
  if (stolenAs === null || alerts.some(({ isTheft }) => isTheft)) {
    return alerts.sort((a, b) => Number(b.isTheft) - Number(a.isTheft)).slice(0, MOST_ALERTS);
  }
  const text = `This stone comes from stone ${stolenAs}, which is reported stolen.`;
  return [{ other: stolenAs, isTheft: true, text }, ...alerts].slice(0, MOST_ALERTS);
}

export function cardIn(ledger: Ledger, view: View, id: number): StoneCard | undefined {
  const [stone, latest] = [view.stone(id), view.latest(id)?.request];
  return stone && cardOf(stoneRecord(ledger, stone), latest ? standingOf(latest) : null);
}

function cardOf(stone: StoneRecord, standing: Standing | null): StoneCard {
  const { id, carats, stolen, holder } = stone;
  const [label, origin] = [visible(stone.label), visible(stone.origin)];
  return { id, label, origin, carats, stolen, standing, holder: holder && withShortAddresses(partyName(holder)) };
}

export function stepOf(event: HistoryEvent): Step {
  const step = wordedStep(event);
  return { ...step, detail: withShortAddresses(step.detail) };
}

function wordedStep(event: HistoryEvent): Step {
  const step = { time: event.time, stone: event.stone.id, request: null, standing: null, children: [] };
  if (event.kind === "dispute") {
    return { ...step, title: `Report ${event.record.request} proved false`, detail: eventDetail(event) };
  }
  if (event.kind === "appeal") {
    return { ...step, title: `Report ${event.record.request} appealed`, detail: eventDetail(event) };
  }
  if (event.kind === "custody") {
    const { action, basis } = event.record;
    if (event.record.reenrolled) {
      return { ...step, title: "Enrolled again", detail: eventDetail(event), children: event.stone.children };
    }
    if (basis === "undone" || basis === "recovery") {
      return { ...step, title: basis === "undone" ? "Returned" : "Recovered", detail: eventDetail(event) };
    }
    const title =
      action === "registered" && event.stone.label !== ""
        ? `${visible(event.stone.label)} registered`
        : CUSTODY_TITLES[action];
    const detail =
      action === "flagged" || action === "cleared" ? `by ${partyName(event.record.actor)}` : eventDetail(event);
    return { ...step, title, detail, children: action === "cut" ? event.stone.children : [] };
  }
  const { request, outcome, requester, reasons } = event.record;
  const detail = `for ${partyName(requester)}${reasons.length > 0 ? `: ${reasonsText({ reasons })}` : ""}`;
  return { ...step, request, standing: outcome, title: `Verification ${request} ${outcome}`, detail };
}
