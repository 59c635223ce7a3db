import { listLink, stoneLink, withQuery } from "../links.js";
import type { StoneCard, StoneList } from "../model.js";
import { carats, count } from "./format.js";
import { Pages, useBox } from "./parts.js";
import { useResource } from "./resource.js";
import { useTitle } from "./route.js";
import { Badge } from "./seal.js";

const STATES = { held: "Held", offered: "On offer", stolen: "Reported stolen", cut: "Since cut" };

interface StoneListProps {
  search: string;
  state: string;
  page: number;
  revision: string;
}

export function StoneListPage({ search, state, page, revision }: StoneListProps) {
  const { value: list, error } = useResource<StoneList>(withQuery("stones", { search, state, page }), revision);
  useTitle("Stones");
  return (
    <>
      <header class="title">
        <h1>The register of stones</h1>
        <p>A stone's exact shape is put on record once, and a new scan is held against it at each hand-over.</p>
      </header>
      <search class="search fields">
        <SearchBox search={search} state={state} />
        <label>
          Show
          <select value={state} onChange={(event) => location.replace(listLink(search, 1, event.currentTarget.value))}>
            <option value="">All</option>
            {Object.entries(STATES).map(([value, name]) => (
              <option key={value} value={value}>
                {name}
              </option>
            ))}
          </select>
        </label>
        <p role="status">{error ?? (list ? tallyOf(list) : "Reading the register…")}</p>
      </search>
      <p class="columns" aria-hidden="true">
        {["Number", "Stone", "Weight", "Held by", "Latest scan"].map((name) => (
          <span key={name}>{name}</span>
        ))}
      </p>
      <ul class="stones">
        {list?.stones.map((stone) => (
          <Row key={stone.id} stone={stone} />
        ))}
      </ul>
      {list && <Pages {...list} linkTo={(to) => listLink(search, to, state)} />}
    </>
  );
}

function SearchBox({ search, state }: { search: string; state: string }) {
  const box = useBox(search);
  return (
    <label>
      Find a stone
      <input
        ref={box}
        type="search"
        placeholder="Number, name, report, origin or holder"
        maxLength={200}
        onInput={(event) => location.replace(listLink(event.currentTarget.value, 1, state))}
      />
    </label>
  );
}

function tallyOf({ total, matches }: StoneList): string {
  if (total === 0) return "No stone is registered yet. The first will appear here by itself.";
  if (matches === 0) return "No stone matches.";
  const stones = `${count(total)} ${total === 1 ? "stone" : "stones"}`;
  return matches === total ? stones : `${count(matches)} of ${stones}`;
}

function Row({ stone }: { stone: StoneCard }) {
  return (
    <li>
      <a href={stoneLink(stone.id)}>
        <span class="number">No. {stone.id}</span>
        <span class="name">
          <bdi>{nameOf(stone)}</bdi>
          <small>
            <bdi>{stone.origin}</bdi>
          </small>
        </span>
        <span class="weight">{carats(stone.carats)}</span>
        <bdi class="holder">{stone.holder}</bdi>
        <span class="state">
          <State stone={stone} />
        </span>
      </a>
    </li>
  );
}

function State({ stone }: { stone: StoneCard }) {
  if (stone.stolen) return <span class="flag">Reported stolen</span>;
  if (stone.holder === null) return <span class="quiet">Since cut</span>;
  return stone.standing ? <Badge standing={stone.standing} /> : <span class="quiet">Not yet verified</span>;
}

export function nameOf(stone: StoneCard): string {
  return stone.label.trim() || `Stone ${stone.id}`;
}
