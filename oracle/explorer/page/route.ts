import { useEffect, useState } from "preact/hooks";

export interface Route {
  /** Such as `stones/2`, with no slash at either end. */
  readonly path: string;
  readonly query: URLSearchParams;
}

const served = document.querySelector<HTMLMetaElement>("meta[name=serves]")?.content.split(" ") ?? [];

/** What the server behind this page has. A file that stands alone has neither. */
export const SERVES = { chain: served.includes("chain"), desk: served.includes("desk") };

/** Everything that the page shows follows from its address, so every view can be shared as a link. */
export function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  const [path, ...query] = hash.split("?");
  return { path: path.replace(/^#\/?|\/$/g, ""), query: new URLSearchParams(query.join("?")) };
}

export function pageOf(query: URLSearchParams): number {
  return Math.max(1, Math.floor(Number(query.get("page"))) || 1);
}

export function useTitle(title: string): void {
  useEffect(() => {
    document.title = `${title} · Facetproof`;
  }, [title]);
}
