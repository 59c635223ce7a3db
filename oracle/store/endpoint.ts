/** What a message may show of a URL. Providers put their access keys in its user, path or query. */
export function publicPart(url: string): string {
  return new URL(url).origin;
}

/** The header that carries the `user:password@` part of a URL, if it has one. */
export function basicAuthorisation(url: URL): Record<string, string> {
  if (url.username === "" && url.password === "") return {};
  const credentials = `${decodeURIComponent(url.username)}:${decodeURIComponent(url.password)}`;
  return { authorization: `Basic ${Buffer.from(credentials).toString("base64")}` };
}
