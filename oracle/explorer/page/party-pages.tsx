import { actorLink, listLink, oracleLink } from "../links.js";
import type { Entry, OracleView, Parties, PartyCard } from "../model.js";
import { count } from "./format.js";
import { EventRows, Events } from "./history-page.js";
import { Actions, Entries, Heading, Notice } from "./parts.js";
import { useResource } from "./resource.js";

interface PartyProps {
  address: string;
  revision: string;
}

export function PartiesPage({ revision }: { revision: string }) {
  const { value: parties, error } = useResource<Parties>("parties", revision);
  if (!parties) return <Notice error={error} />;
  return (
    <>
      <Heading title="Who takes part">
        The administrator names the actors and scanners. A verdict needs the signatures of {parties.quorum} of the
        oracles.
      </Heading>
      <Group title="Actors" cards={parties.actors} linkTo={actorLink} />
      <Group title="Oracles" cards={parties.oracles} linkTo={oracleLink} />
      <Group title="Scanners" cards={parties.scanners} linkTo={actorLink} />
    </>
  );
}

function Group(props: { title: string; cards: readonly PartyCard[]; linkTo: (address: string) => string }) {
  return (
    <section class="group">
      <h2>{props.title}</h2>
      <ul class="rows">
        {props.cards.map(({ address, name, standing }) => (
          <li key={address}>
            <a href={props.linkTo(address)}>
              <bdi>{name || "Unnamed"}</bdi>
            </a>
            <span>{standing}</span>
            <code>{address}</code>
          </li>
        ))}
      </ul>
    </section>
  );
}

function cardAt(address: string, ...groups: (readonly PartyCard[])[]): PartyCard | undefined {
  return groups.flat().find((card) => card.address.toLowerCase() === address.toLowerCase());
}

export function ActorPage({ address, query, revision }: PartyProps & { query: URLSearchParams }) {
  const { value: parties, error } = useResource<Parties>("parties", revision);
  if (!parties) return <Notice error={error} />;
  const card = cardAt(address, parties.actors, parties.scanners);
  const seat = cardAt(address, parties.oracles) ? [{ text: "Its work as an oracle", href: oracleLink(address) }] : [];
  return (
    <>
      <Heading eyebrow="Actor" title={card?.name || "An unnamed account"}>
        {card?.standing ?? "No role"} · <code>{address}</code>
      </Heading>
      <Actions links={[{ text: "Stones that it holds", href: listLink(address) }, ...seat]} />
      <Events filter={{ actor: address }} at={actorLink(address)} query={query} revision={revision} />
    </>
  );
}

export function OraclePage({ address, revision }: PartyProps) {
  const { value: parties, error } = useResource<Parties>("parties", revision);
  const { value: work, error: fault } = useResource<OracleView>(`oracles/${address}`, revision);
  if (!parties) return <Notice error={error} />;
  const card = cardAt(address, parties.oracles);
  return (
    <>
      <Heading eyebrow="Oracle" title={card?.name ?? "Not on the committee"}>
        {card?.standing ?? "It holds no seat today"} · <code>{address}</code>
      </Heading>
      <p class="actions">
        <span role="status">
          {fault ??
            (work
              ? `It signed ${count(work.steps.length)} of the latest ${count(work.looked)} reports.`
              : "Reading its reports…")}
        </span>
        <a class="button" href={actorLink(address)}>
          Disputes and appeals that name it
        </a>
      </p>
      {work && <EventRows steps={work.steps} />}
    </>
  );
}

export function TransactionPage({ hash, revision }: { hash: string; revision: string }) {
  const { value: entries, error } = useResource<Entry[]>(`transactions/${hash}`, revision);
  if (!entries) return <Notice error={error} />;
  return (
    <>
      <Heading title="A transaction">
        <code>{hash}</code>
      </Heading>
      <div class="record">
        <Entries entries={entries} class="call" />
      </div>
    </>
  );
}
