import { papersText, warningsOf } from "../../indexer/wording.js";
import { quoted } from "../../text.js";
import type { Timeline } from "./feed.js";
import type { StoneRecord } from "./records.js";
import { descentText, eventDetail, eventName, type HistoryEvent, partyName, stonesText } from "./timeline.js";

const HEADER = ["Time (UTC)", "Stone", "Request", "Shell's width", "Event"];

/** A line for each stone, then a table of events. */
export function* historyLines({ stones, events, caveats }: Timeline): Generator<string> {
  let gap = "";
  for (const stone of stones) {
    yield `${[stoneLine(stone), ...warningsOf({ ...stone, stolen: false })].join("\n  ")}\n`;
    gap = "\n";
  }
  for (const caveat of caveats) yield `${caveat}\n`;
  yield gap;
  // Only the last column holds users' text, so the others are ASCII and their lengths are their widths.
  let widths = HEADER.map(({ length }) => length);
  let count = 0;
  for (const event of events) {
    widths = cellsOf(event).map(({ length }, column) => Math.max(length, widths[column]));
    count++;
    yield "";
  }
  const line = (cells: readonly string[], details: string) =>
    `${cells.map((cell, column) => cell.padEnd(widths[column])).join("  ")}  ${details}\n`;
  yield count === 0 ? "There are no events to show.\n" : line(HEADER, "Details");
  for (const event of events) yield line(cellsOf(event), eventDetail(event));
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

function cellsOf(event: HistoryEvent): string[] {
  const width = event.kind === "verification" ? event.record.width : null;
  return [
    event.time.slice(0, 19).replace("T", " "),
    String(event.stone.id),
    String(event.record.request ?? ""),
    width ? `${(100 * width).toFixed(2)}%` : "",
    eventName(event),
  ];
}
