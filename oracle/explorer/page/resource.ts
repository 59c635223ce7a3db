import { useEffect, useState } from "preact/hooks";
import { SESSION_HEADER } from "../desk/model.js";
import { sessionToken } from "./desk/storage.js";

const POLL_MS = 1500;
const TASK_POLL_MS = 400;
const RETRY_MS = 5000;

interface Resource<Value> {
  readonly path?: string;
  readonly value?: Value;
  readonly error?: string;
}

/** Throws the server's own words for a refusal. */
export async function ask(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(`api/${path}`, init).catch(() => {
    throw new Error("The explorer's server does not answer.");
  });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

async function fetchJson<Value>(path: string): Promise<Value> {
  const headers = path.startsWith("desk/") ? { [SESSION_HEADER]: sessionToken() } : undefined;
  return (await ask(path, { headers })).json();
}

/**
 * Fetches `path`, again after a failure, and again whenever the `revision` that it was given has gone stale.
 * One fetch is in flight at a time, so a chain that outruns the server cannot starve the page of answers.
 * The last answer stays on show meanwhile; `path` in the result says what it was an answer to.
 */
export function useResource<Value>(path: string, revision = ""): Resource<Value> {
  const [state, setState] = useState<Resource<Value> & { revision?: string }>({});
  const stale = state.path !== path || state.revision !== revision;
  // `revision` is no dependency: a newer one must wait for the fetch in flight, not cancel it.
  useEffect(() => {
    if (!stale && state.error === undefined) return;
    let wanted = true;
    const load = () =>
      fetchJson<Value>(path).then(
        (value) => wanted && setState({ path, revision, value }),
        ({ message }: Error) =>
          wanted && setState({ path, revision, error: message, value: state.path === path ? state.value : undefined }),
      );
    const timer = setTimeout(load, stale ? 0 : RETRY_MS);
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [path, stale, state]);
  return state;
}

/** As `useResource`, for what changes with no new block: it is fetched again until it is settled. */
export function usePolled<Value>(path: string, isSettled: (value: Value) => boolean): Resource<Value> {
  const [round, setRound] = useState(0);
  const resource = useResource<Value>(path, String(round));
  useEffect(() => {
    if (resource.value === undefined || resource.error || isSettled(resource.value)) return undefined;
    const timer = setTimeout(() => setRound((before) => before + 1), TASK_POLL_MS);
    return () => clearTimeout(timer);
  }, [resource]);
  return resource;
}

/** A revision that changes whenever a page might. Polling survives a restarted server, which a subscription would not. */
export function useHead(): { revision: string; live: boolean } {
  const [head, setHead] = useState({ revision: "", live: true });
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout>;
    const poll = async () => {
      const answer = document.hidden ? undefined : await fetchJson<{ block: string }>("head").catch(() => null);
      setHead((before) => {
        const next = { revision: answer?.block ?? before.revision, live: answer !== null };
        return next.revision === before.revision && next.live === before.live ? before : next;
      });
      timer = setTimeout(poll, POLL_MS);
    };
    void poll();
    return () => clearTimeout(timer);
  }, []);
  return head;
}
