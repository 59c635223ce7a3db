import { STANDINGS } from "../../audit/history/records.js";
import { capitalised } from "../../text.js";
import { stoneLink, withQuery } from "../links.js";
import type { AuditView, EventList, Parties } from "../model.js";
import { Download } from "./download.js";
import { count, moment } from "./format.js";
import { Heading, Pages, useBox } from "./parts.js";
import { useResource } from "./resource.js";
import { pageOf } from "./route.js";
import { Seal } from "./seal.js";

const FILTERS = ["stone", "actor", "outcome", "since", "until"] as const;

type Filter = Partial<Record<(typeof FILTERS)[number], string>>;

export function HistoryPage({ query, revision }: { query: URLSearchParams; revision: string }) {
  const filter: Filter = Object.fromEntries(FILTERS.map((name) => [name, query.get(name) ?? ""]));
  const { value: parties } = useResource<Parties>("parties");
  const set = (name: keyof Filter) => (event: { currentTarget: { value: string } }) =>
    location.replace(withQuery("#/history", { ...filter, [name]: event.currentTarget.value }));
  return (
    <>
      <Heading title="History">
        Every registration, hand-over, verdict and dispute, newest first. You can also{" "}
        <a href="#/audit">audit them all</a>.
      </Heading>
      <search class="fields filters">
        <label>
          Stone no.
          <input inputMode="numeric" ref={useBox(filter.stone ?? "")} onChange={set("stone")} />
        </label>
        <label>
          Actor or scanner
          <select value={filter.actor} onChange={set("actor")}>
            <option value="">Anyone</option>
            {[...(parties?.actors ?? []), ...(parties?.scanners ?? [])].map(({ address, name }) => (
              <option key={address} value={address}>
                {name}
              </option>
            ))}
          </select>
        </label>
        <label>
          Verdict
          <select value={filter.outcome} onChange={set("outcome")}>
            <option value="">Any event</option>
            {STANDINGS.map((standing) => (
              <option key={standing} value={standing}>
                {capitalised(standing)}
              </option>
            ))}
          </select>
        </label>
        <label>
          From (UTC)
          <input type="date" ref={useBox(filter.since ?? "")} onChange={set("since")} />
        </label>
        <label>
          Until (UTC)
          <input type="date" ref={useBox(filter.until ?? "")} onChange={set("until")} />
        </label>
      </search>
      <Events filter={filter} at={withQuery("#/history", filter)} query={query} revision={revision} />
    </>
  );
}

interface EventsProps {
  filter: Filter;
  /** The address of the first page. */
  at: string;
  query: URLSearchParams;
  revision: string;
}

export function Events({ filter, at, query, revision }: EventsProps) {
  const path = withQuery("history", { ...filter, page: pageOf(query) });
  const { value, error, path: answered } = useResource<EventList>(path, revision);
  const list = answered === path ? value : undefined;
  return (
    <>
      <p class="actions">
        <span role="status">
          {(answered === path && error) ||
            (list ? `${count(list.total)} ${list.total === 1 ? "event" : "events"}` : "Reading the register…")}
        </span>
        <Exports filter={filter} />
      </p>
      {list && <EventRows steps={list.steps} />}
      {list && <Pages {...list} linkTo={(page) => `${at}${at.includes("?") ? "&" : "?"}page=${page}`} />}
    </>
  );
}

function Exports({ filter }: { filter: Filter }) {
  return (
    <>
      <Download path={withQuery("history/csv", filter)}>Download CSV</Download>
      <Download path={withQuery("history/epcis", filter)}>Download EPCIS</Download>
    </>
  );
}

export function EventRows({ steps }: Pick<EventList, "steps">) {
  return (
    <ol class="rows">
      {steps.map((step, at) => (
        <li key={at}>
          <time dateTime={step.time}>{moment(step.time)}</time>
          <a href={stoneLink(step.stone, step.request)}>
            No. {step.stone} <bdi>{step.label}</bdi>
          </a>
          <p>
            {step.standing && <Seal standing={step.standing} />} <strong>{step.title}</strong> {step.detail}
          </p>
        </li>
      ))}
    </ol>
  );
}

/** Of one stone, or else of them all. */
export function AuditPage({ stone }: { stone?: number }) {
  const { value: audit, error } = useResource<AuditView>(stone === undefined ? "audit" : `stones/${stone}/audit`);
  return (
    <>
      <Heading title={stone === undefined ? "Audit of the register" : `Audit of stone ${stone}`}>
        Every verdict {stone !== undefined && <a href={stoneLink(stone)}>on this stone</a>} is worked out again from its
        evidence, trusting no oracle.
      </Heading>
      <p class="actions">
        {stone !== undefined && <Download path={`stones/${stone}/bundle`}>Download the offline bundle</Download>}
        <Exports filter={{ stone: stone?.toString() }} />
      </p>
      {audit ? (
        <section class="panel">
          <h2>
            <Seal standing={audit.agrees ? "accepted" : "rejected"} />{" "}
            {audit.agrees ? "The audit agrees" : "The audit does not agree"}
          </h2>
          <pre>{audit.text}</pre>
        </section>
      ) : (
        <p class={error ? "fault" : "progress"} role="status">
          {error ?? "Measuring every scan again…"}
        </p>
      )}
      {stone !== undefined && (
        <p class="lede">
          Anyone can check the bundle with no chain: <code>facetproof audit stone-{stone}.car</code>
        </p>
      )}
    </>
  );
}
