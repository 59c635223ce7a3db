// Small pieces that several views share.
import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { listLink } from "../links.js";
import type { Entry } from "../model.js";
import { count } from "./format.js";
import { SERVES, useTitle } from "./route.js";

export function Heading({
  title,
  eyebrow,
  children,
}: {
  title: string;
  eyebrow?: string;
  children?: ComponentChildren;
}) {
  useTitle(title);
  return (
    <header class="title">
      {eyebrow && <p class="eyebrow">{eyebrow}</p>}
      <h1>
        <bdi>{title}</bdi>
      </h1>
      {children && <p>{children}</p>}
    </header>
  );
}

export function Notice({ error }: { error?: string }) {
  return (
    <p class="notice" role="status">
      {error ?? "Reading the register…"} {error && SERVES.chain && <a href={listLink()}>See all stones</a>}
    </p>
  );
}

export function Pages({ page, pages, linkTo }: { page: number; pages: number; linkTo: (page: number) => string }) {
  if (pages === 1) return null;
  return (
    <nav class="pages" aria-label="Pages">
      {page > 1 && <a href={linkTo(page - 1)}>Newer</a>}
      <span>
        Page {count(page)} of {count(pages)}
      </span>
      {page < pages && <a href={linkTo(page + 1)}>Older</a>}
    </nav>
  );
}

/** For a box whose text is kept in the address. That follows a moment late, so the box is not set while it has the focus. */
export function useBox(text: string) {
  const box = useRef<HTMLInputElement>(null);
  useEffect(() => {
    if (box.current && box.current !== document.activeElement) box.current.value = text;
  }, [text]);
  return box;
}

export function Entries({ entries, class: kind }: { entries: readonly Entry[]; class?: string }) {
  return (
    <dl class={kind}>
      {entries.map(({ name, value, links }) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>
            {links
              ? value.split("\n").map((line, at) => (
                  <a key={line} href={links[at]}>
                    {line}
                  </a>
                ))
              : value}
          </dd>
        </div>
      ))}
    </dl>
  );
}

export function Actions({ links }: { links: readonly { text: string; href: string }[] }) {
  return (
    <p class="actions">
      {links.map(({ text, href }) => (
        <a key={href} class="button" href={href}>
          {text}
        </a>
      ))}
    </p>
  );
}
