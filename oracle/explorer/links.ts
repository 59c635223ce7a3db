// The addresses of the page's views. People keep and print them, so none may change.

export function withQuery(path: string, values: Readonly<Record<string, string | number | false | undefined>>): string {
  const given = Object.entries(values).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export function listLink(search = "", page = 1, state = ""): string {
  return withQuery("#/", { search, state, page: page > 1 && page });
}

export function stoneLink(stone: number, request: number | null = null): string {
  return request === null ? `#/stones/${stone}` : `#/stones/${stone}/verifications/${request}`;
}

export function actorLink(address: string): string {
  return `#/actors/${address}`;
}

export function oracleLink(address: string): string {
  return `#/oracles/${address}`;
}

export function transactionLink(hash: string): string {
  return `#/transactions/${hash}`;
}

/** A form of the desk, with some of its fields filled in. */
export function formLink(kind: string, values: Parameters<typeof withQuery>[1] = {}): string {
  return withQuery(`#/desk/${kind}`, values);
}
