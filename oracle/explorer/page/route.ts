import { useEffect, useState } from "preact/hooks";

type Route =
  | { readonly kind: "list"; readonly search: string; readonly page: number }
  | { readonly kind: "stone"; readonly stone: number; readonly request: number | null };

export function listLink(search = "", page = 1): string {
  const query = new URLSearchParams({ ...(search && { search }), ...(page > 1 && { page: String(page) }) }).toString();
  return query ? `#/?${query}` : "#/";
}

export function stoneLink(stone: number, request: number | null = null): string {
  return request === null ? `#/stones/${stone}` : `#/stones/${stone}/verifications/${request}`;
}

/** Everything that the page shows follows from its address, so every view can be shared as a link. */
export function useRoute(): Route {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const follow = () => setHash(location.hash);
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  return routeOf(hash);
}

function routeOf(hash: string): Route {
  const stone = /^#\/stones\/(\d+)(?:\/verifications\/(\d+))?\/?$/.exec(hash);
  if (stone) return { kind: "stone", stone: Number(stone[1]), request: stone[2] ? Number(stone[2]) : null };
  const query = new URLSearchParams(hash.split("?")[1]);
  return {
    kind: "list",
    search: query.get("search") ?? "",
    page: Math.max(1, Math.floor(Number(query.get("page"))) || 1),
  };
}
