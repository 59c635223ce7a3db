import type { Action, History, Standing, StoneRecord } from "../audit/history/records.js";
import { eventDetail, type HistoryEvent, partyName, reasonsText, timelineOf } from "../audit/history/timeline.js";
import type { Policy } from "../evidence/policy.js";
import { papersText, repeatText } from "../indexer/wording.js";
import { capitalised, visible } from "../text.js";
import { cutViewsOf } from "./cut-view.js";
import { actorLink } from "./links.js";
import type { Alert, Step, StoneCard, StoneView } from "./model.js";
import { entries, linked, policyEntries, withShortAddresses } from "./wording.js";

const MOST_ALERTS = 5;

const CUSTODY_TITLES: Readonly<Record<Action, string>> = {
  registered: "Registered",
  offered: "Offered",
  withdrawn: "Offer withdrawn",
  taken: "Handed over",
  flagged: "Reported stolen",
  cleared: "Theft report lifted",
  cut: "Cut",
};

/** From the history of one stone. */
export function stoneViewOf(history: History, policy: Policy): StoneView {
  const [stone] = history.stones;
  const latest = history.verifications.at(-1);
  return {
    stone: cardOf(stone, latest?.outcome ?? null),
    cuts: cutViewsOf(history),
    originLost: stone.originLost,
    alerts: alertsOf(stone),
    caveats: history.caveats ?? [],
    steps: timelineOf(history).map(stepOf),
    latestRequest: latest?.request ?? null,
    record: [
      ...policyEntries(policy),
      ...entries({
        "Grading report": stone.gradingReport && papersText({ gradingReport: stone.gradingReport })[0],
        "Kimberley Process": stone.kimberley && papersText({ kimberley: stone.kimberley })[0],
        Chain: history.chainId,
        Registry: history.registry,
      }),
      ...linked({ Registrar: stone.registrar.address, Holder: stone.holder?.address }, actorLink),
      ...linked(
        { "Reference hash": stone.referenceHash, "Reference CID": visible(stone.referenceCid) },
        () => `api/stones/${stone.id}/evidence`,
      ),
    ],
  };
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

export function cardOf(stone: StoneRecord, standing: Standing | null): StoneCard {
  const { id, carats, stolen, holder } = stone;
  const [label, origin] = [visible(stone.label), visible(stone.origin)];
  return { id, label, origin, carats, stolen, standing, holder: holder && withShortAddresses(partyName(holder)) };
}

export function stepOf(event: HistoryEvent): Step {
  const step = wordedStep(event);
  const isMilestone = event.kind === "custody" && ["registered", "taken"].includes(event.record.action);
  return { ...step, isMilestone, detail: withShortAddresses(step.detail) };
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
