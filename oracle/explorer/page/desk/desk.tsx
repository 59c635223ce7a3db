import { useState } from "preact/hooks";
import type { DeskInfo, Inbox, InboxItem, TaskSummary } from "../../desk/model.js";
import type { Order } from "../../desk/order.js";
import { formLink, listLink, stoneLink } from "../../links.js";
import { carats, count, moment } from "../format.js";
import { Actions, Heading, Notice } from "../parts.js";
import { usePolled, useResource } from "../resource.js";
import { SERVES } from "../route.js";
import { nameOf } from "../stone-list.js";
import { FormPage } from "./form.js";
import { FORMS } from "./forms.js";
import { SignerBar, useSigner } from "./signer.js";
import { isOver, TaskPage } from "./task.js";

const LATEST_TASKS = 4;

const KINDS = (Object.keys(FORMS) as Order["kind"][]).filter((kind) => SERVES.chain || kind === "check");

interface DeskProps {
  /** A form's kind, or `tasks`. */
  view: string;
  task?: string;
  query: URLSearchParams;
  revision: string;
}

export function Desk(props: DeskProps) {
  const { value: info, error } = useResource<DeskInfo>("desk", props.revision);
  return info ? <OpenDesk {...props} info={info} /> : <Notice error={error} />;
}

function OpenDesk({ view, task, query, revision, info }: DeskProps & { info: DeskInfo }) {
  const choice = useSigner(info);
  const { signer } = choice;
  const kind = KINDS.find((each) => each === view);
  return (
    <>
      {SERVES.chain && <SignerBar {...choice} info={info} />}
      {kind ? (
        <FormPage key={`${kind}?${query}`} kind={kind} query={query} info={info} signer={signer} />
      ) : task ? (
        <TaskPage key={task} id={task} info={info} signer={signer} revision={revision} />
      ) : (
        <Home account={signer.account} revision={revision} />
      )}
    </>
  );
}

function Home({ account, revision }: { account?: string; revision: string }) {
  return (
    <>
      <Heading title="The desk">
        {SERVES.chain
          ? "Check a stone, put it on record, and pass it on."
          : "This desk has no chain. It holds a scan against a reference."}
      </Heading>
      <div class="desk">
        <div>
          {account ? (
            <InboxView key={account} account={account} revision={revision} />
          ) : (
            SERVES.chain && <p class="panel">Choose who signs, above, to see what waits for you.</p>
          )}
          <Lately />
        </div>
        <nav class="group" aria-labelledby="actions">
          <h2 id="actions">What would you like to do?</h2>
          <ul class="menu">
            {KINDS.map((kind) => (
              <li key={kind}>
                <a href={formLink(kind)}>
                  <strong>{FORMS[kind].title}</strong> {FORMS[kind].lede}
                </a>
              </li>
            ))}
          </ul>
        </nav>
      </div>
    </>
  );
}

function InboxView({ account, revision }: { account: string; revision: string }) {
  const { value: inbox, error } = useResource<Inbox>(`desk/inbox?account=${account}`, revision);
  if (!inbox) return <p class={error ? "fault" : "progress"}>{error ?? "Reading your inbox…"}</p>;
  return (
    <>
      <Items title="Waiting for you" none="Nothing waits for you." items={inbox.waiting} />
      <Items title="Stones that you hold" none="You hold no stone." items={inbox.held} />
      {inbox.heldCount > inbox.held.length && <a href={listLink(account)}>See all {count(inbox.heldCount)}</a>}
    </>
  );
}

function Items({ title, none, items }: { title: string; none: string; items: readonly InboxItem[] }) {
  return (
    <section class="group" aria-label={title}>
      <h2>{title}</h2>
      {items.length === 0 && <p class="lede">{none}</p>}
      <ul class="inbox">
        {items.map(({ stone, text, isAlarm, actions }) => (
          <li key={`${stone.id} ${text}`}>
            <div>
              <a class="subject" href={stoneLink(stone.id)}>
                <bdi>{nameOf(stone)}</bdi>
              </a>
              <p class={isAlarm ? "urgent" : ""}>
                No. {stone.id}, {carats(stone.carats)}. {text}
              </p>
            </div>
            <Actions links={actions} />
          </li>
        ))}
      </ul>
    </section>
  );
}

function Lately() {
  const { value: tasks = [] } = usePolled<TaskSummary[]>("desk/tasks", (all) => all.every(isOver));
  const [showsAll, setShowsAll] = useState(false);
  if (tasks.length === 0) return null;
  const shown = tasks.filter((task, at) => showsAll || at < LATEST_TASKS || !isOver(task));
  return (
    <section class="group" aria-labelledby="lately">
      <h2 id="lately">Lately, in this browser</h2>
      <ul class="inbox">
        {shown.map(({ id, title, startedAt, state, progress }) => (
          <li key={id}>
            <div>
              <a href={`#/desk/tasks/${id}`}>{title}</a>
              <p class={state === "signing" || state === "failed" ? "urgent" : ""}>{progress}</p>
            </div>
            <time dateTime={startedAt}>{moment(startedAt)}</time>
          </li>
        ))}
      </ul>
      {shown.length < tasks.length && (
        <button type="button" class="button" onClick={() => setShowsAll(true)}>
          Show all {tasks.length}
        </button>
      )}
    </section>
  );
}
