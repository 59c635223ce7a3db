import { papersText, warningsOf } from "../../indexer/wording.js";
import { quoted } from "../../text.js";
import type { History, StoneRecord } from "./records.js";
import {
  descentText,
  eventDetail,
  eventName,
  type HistoryEvent,
  partyName,
  stonesText,
  timelineOf,
} from "./timeline.js";

const HEADER = ["Time (UTC)", "Stone", "Request", "Shell's width", "Event", "Details"];

/** A line for each stone, then a table of events. */
export function historyText(history: History): string {
  const stones = [...history.lineage.stones, ...history.stones].flatMap((stone) => [
    stoneLine(stone),
    ...warningsOf({ ...stone, stolen: false }).map((warning) => `  ${warning}`),
  ]);
  const events = timelineOf(history);
  const body = events.length === 0 ? ["There are no events to show."] : aligned([HEADER, ...events.map(rowOf)]);
  return [...stones, ...(history.caveats ?? []), ...(stones.length > 0 ? [""] : []), ...body].join("\n");
}

function stoneLine(stone: StoneRecord): string {
  const facts = [
    `${stone.carats.toFixed(3)} ct`,
    stone.origin !== "" && `origin ${quoted(stone.origin)}`,
    stone.originLost && "ORIGIN LOST",
    ...papersText(stone),
    stone.parent !== null && descentText(stone),
    stone.proofRequired && stone.holder && "its cuts must be proven",
    stone.holder ? `held by ${partyName(stone.holder)}` : `cut into ${stonesText(stone.children)}`,
    stone.offeredTo && `offered to ${partyName(stone.offeredTo)}`,
    stone.recovery && `can be recovered to ${partyName(stone.recovery.to)} from ${stone.recovery.dueAt.slice(0, 10)}`,
    stone.stolen && "FLAGGED STOLEN",
  ];
  return `Stone ${stone.id}${stone.label && ` ${quoted(stone.label)}`}: ${facts.filter(Boolean).join(", ")}`;
}

function rowOf(event: HistoryEvent): string[] {
  const width = event.kind === "verification" ? event.record.width : null;
  return [
    event.time.slice(0, 19).replace("T", " "),
    String(event.stone.id),
    String(event.record.request ?? ""),
    width ? `${(100 * width).toFixed(2)}%` : "",
    eventName(event),
    eventDetail(event),
  ];
}

/** Only the last column holds users' text, so the others are ASCII and their lengths are their widths. */
function aligned(rows: readonly string[][]): string[] {
  const widths = HEADER.map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  return rows.map((row) =>
    row.map((cell, column) => (column < row.length - 1 ? cell.padEnd(widths[column]) : cell)).join("  "),
  );
}
