import { stringify } from "csv-stringify/sync";
import { encodePapers } from "../../chain/reads/papers.js";
import { warningsOf } from "../../indexer/wording.js";
import { visible } from "../../text.js";
import type { Timeline } from "./feed.js";
import type { Party } from "./records.js";
import { eventDetail, eventName, type HistoryEvent } from "./timeline.js";

const COLUMNS = [
  "time",
  "block",
  "stone",
  "label",
  "origin",
  "carats",
  "parent",
  "event",
  "request",
  "width",
  "reasons",
  "actor",
  "actorAddress",
  "counterparty",
  "counterpartyAddress",
  "scanner",
  "scannerAddress",
  "disputableUntil",
  "commitment",
  "scanCid",
  "details",
  "stolen",
  "warnings",
  "laboratory",
  "reportNumber",
  "kimberleyNumber",
  "kimberleyFrom",
  "kimberleyTo",
  "lineage",
  "originLost",
] as const;

const USERS_COLUMNS: readonly string[] = [
  "label",
  "origin",
  "actor",
  "counterparty",
  "scanner",
  ...Object.keys(encodePapers({})),
];
const NUMBER_OR_DATE = /^(?![+-])(?=.*\d)([\d\s.,:/%$€£()e+-]|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)+$/i;

const ROWS_AT_ONCE = 64;

type Row = Partial<Record<(typeof COLUMNS)[number], string | number | null>>;

/** One row for each event. A text that a spreadsheet would run as a formula gets an apostrophe before it. */
export function* csvPieces({ events }: Timeline): Generator<string> {
  yield written([], true);
  const rows: Row[] = [];
  for (const event of events) if (rows.push(rowOf(event)) === ROWS_AT_ONCE) yield written(rows.splice(0));
  yield written(rows);
}

function written(rows: Row[], isStart = false): string {
  // The library parses the name of a column anew for each cell of a row that is not an array.
  return stringify(
    rows.map((row) => COLUMNS.map((column) => row[column])),
    {
      columns: [...COLUMNS],
      header: isStart,
      // Without the mark, Excel reads the file in the machine's own code page.
      bom: isStart,
      escape_formulas: true,
      // A spreadsheet that splits at semicolons would otherwise start a new cell inside a label.
      quoted_string: true,
      // One that trims its cells would find a formula behind a space.
      cast: { string: (text, { index }) => text && asText(visible(text).trimStart(), COLUMNS[index]) },
    },
  );
}

/** Excel reads even a quoted cell as a number or a date if it can, and rounds a long one. A tab after it prevents that. */
function asText(text: string, column: string): string {
  return USERS_COLUMNS.includes(column) && NUMBER_OR_DATE.test(text) ? `${text}\t` : text;
}

function rowOf(event: HistoryEvent): Row {
  const { time, block, stone, record } = event;
  const { label, origin, carats, parent } = stone;
  return {
    time,
    block,
    stone: stone.id,
    label,
    origin,
    carats,
    parent,
    event: eventName(event),
    request: record.request,
    details: eventDetail(event),
    stolen: stone.stolen || stone.stolenAs ? "yes" : "no",
    lineage: stone.lineage,
    originLost: stone.originLost ? "yes" : "no",
    warnings: warningsOf(stone).join(" "),
    ...encodePapers(stone),
    ...particulars(event),
  };
}

function particulars({ kind, record }: HistoryEvent): Row {
  if (kind === "dispute") return cells("actor", record.refuter);
  if (kind === "appeal") return cells("actor", record.appellant);
  if (kind === "custody") return { ...cells("actor", record.actor), ...cells("counterparty", record.counterparty) };
  const { width, disputableUntil, commitment, scanCid } = record;
  const reasons = record.reasons.join(" ");
  return {
    width,
    reasons,
    disputableUntil,
    commitment,
    scanCid,
    ...cells("actor", record.requester),
    ...cells("scanner", record.scanner),
  };
}

function cells(column: "actor" | "counterparty" | "scanner", party: Party | null): Row {
  return { [column]: party?.name, [`${column}Address`]: party?.address };
}
