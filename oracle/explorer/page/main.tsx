import { type ComponentChildren, render } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { NestFile, ReportFile } from "../model.js";
import { NestAnswer } from "./nest.js";
import { useHead } from "./resource.js";
import { listLink, useRoute } from "./route.js";
import { StoneListPage } from "./stone-list.js";
import { StonePage } from "./stone-page.js";
import { Verification } from "./verification.js";

function Brand() {
  return (
    <span class="brand">
      <svg viewBox="0 0 28 24" aria-hidden="true">
        <path d="M7 2h14l6 7l-13 14l-13-14zM1 9h26M7 2l2 7l5-7l5 7l2-7M9 9l5 14l5-14" />
      </svg>
      Facetproof
    </span>
  );
}

function Frame({ masthead, children }: { masthead: ComponentChildren; children: ComponentChildren }) {
  return (
    <>
      <header class="masthead">{masthead}</header>
      <main tabIndex={-1}>{children}</main>
      <footer>
        A verdict speaks of shape alone. It says nothing of a stone's material, colour or clarity, and an origin is as
        its registrar declared it. A micrometre (µm) is a thousandth of a millimetre.
      </footer>
    </>
  );
}

function Explorer() {
  const route = useRoute();
  const { revision, live } = useHead();
  useFocusOnChange(route.kind === "stone" ? `${route.stone}/${route.request}` : `page ${route.page}`);
  const masthead = (
    <>
      <a href={listLink()}>
        <Brand />
      </a>
      <span class={live ? "live" : "live lost"} role="status">
        {live ? "Live" : "Not connected"}
      </span>
      <a href={listLink()}>All stones</a>
    </>
  );
  return (
    <Frame masthead={masthead}>
      {route.kind === "stone" ? (
        <StonePage key={route.stone} stone={route.stone} request={route.request} revision={revision} />
      ) : (
        <StoneListPage search={route.search} page={route.page} revision={revision} />
      )}
    </Frame>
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

function Report({ file }: { file: ReportFile | NestFile }) {
  return (
    <Frame masthead={<Brand />}>
      <header class="title">
        <h1>{file.title}</h1>
        <p>{file.subtitle}</p>
      </header>
      {"nest" in file ? (
        <NestAnswer file={file} />
      ) : (
        <Verification view={file.verification} examination={file.examination} />
      )}
    </Frame>
  );
}

const inlined = document.getElementById("report")?.textContent;
const root = document.getElementById("page");
if (root) render(inlined ? <Report file={JSON.parse(inlined)} /> : <Explorer />, root);
