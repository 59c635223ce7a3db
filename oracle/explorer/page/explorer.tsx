import { useEffect, useRef } from "preact/hooks";
import { listLink } from "../links.js";
import { Certificate } from "./certificate.js";
import { Desk } from "./desk/desk.js";
import { Brand, Frame } from "./frame.js";
import { AuditPage, HistoryPage } from "./history-page.js";
import { Notice } from "./parts.js";
import { ActorPage, OraclePage, PartiesPage, TransactionPage } from "./party-pages.js";
import { useHead } from "./resource.js";
import { pageOf, type Route, SERVES, useRoute } from "./route.js";
import { StoneListPage } from "./stone-list.js";
import { StonePage } from "./stone-page.js";

const SECTIONS = [
  { name: "Stones", href: listLink(), holds: /^(stones|$)/, isServed: SERVES.chain },
  { name: "History", href: "#/history", holds: /^(history|audit)/, isServed: SERVES.chain },
  { name: "Actors", href: "#/actors", holds: /^(actors|oracles)/, isServed: SERVES.chain },
  { name: "Desk", href: "#/desk", holds: /^desk/, isServed: SERVES.desk },
];

export function Explorer() {
  const route = useRoute();
  const { revision, live } = useHead();
  useFocusOnChange(`${route.path} ${pageOf(route.query)}`);
  const masthead = (
    <>
      <a href={listLink()}>
        <Brand />
      </a>
      <span class={live ? "live" : "live lost"} role="status">
        {live ? "Live" : "Not connected"}
      </span>
      <nav aria-label="Sections">
        {SECTIONS.filter(({ isServed }) => isServed).map(({ name, href, holds }) => (
          <a key={name} href={href} aria-current={holds.test(route.path) ? "page" : undefined}>
            {name}
          </a>
        ))}
      </nav>
    </>
  );
  return <Frame masthead={masthead}>{viewOf(route, revision)}</Frame>;
}

function viewOf({ path, query }: Route, revision: string) {
  const [section, id = "", part, request] = path.split("/");
  if (SERVES.desk && (section === "desk" || !SERVES.chain))
    return <Desk view={section === "desk" ? id : ""} task={part} query={query} revision={revision} />;
  if (/^stones\/\d+(\/verifications\/\d+|\/certificate|\/audit)?$/.test(path)) {
    const stone = Number(id);
    if (part === "certificate") return <Certificate key={stone} stone={stone} revision={revision} />;
    if (part === "audit") return <AuditPage key={stone} stone={stone} />;
    return <StonePage key={stone} stone={stone} request={request ? Number(request) : null} revision={revision} />;
  }
  if (path === "history") return <HistoryPage query={query} revision={revision} />;
  if (path === "audit") return <AuditPage />;
  if (path === "actors") return <PartiesPage revision={revision} />;
  if (/^actors\/0x\w{40}$/.test(path)) return <ActorPage key={id} address={id} query={query} revision={revision} />;
  if (/^oracles\/0x\w{40}$/.test(path)) return <OraclePage key={id} address={id} revision={revision} />;
  if (/^transactions\/0x\w{64}$/.test(path)) return <TransactionPage key={id} hash={id} revision={revision} />;
  if (section === "desk") return <Notice error="This explorer is read-only. Start it with --desk to act from it." />;
  return (
    <StoneListPage
      search={query.get("search") ?? ""}
      state={query.get("state") ?? ""}
      page={pageOf(query)}
      revision={revision}
    />
  );
}

/** A link within the page loads nothing, so the eye and the keyboard are taken to the new view by hand. */
function useFocusOnChange(view: string): void {
  const before = useRef(view);
  useEffect(() => {
    if (before.current === view || document.activeElement instanceof HTMLInputElement) return;
    before.current = view;
    document.querySelector("main")?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [view]);
}
