/** For a browser that allows a page no storage. It then forgets at each reload. */
const inMemory = new Map<string, string>();

export function recall(name: string): string | undefined {
  try {
    return localStorage.getItem(`facetproof.${name}`) ?? inMemory.get(name);
  } catch {
    return inMemory.get(name);
  }
}

export function remember(name: string, value: string): string {
  inMemory.set(name, value);
  try {
    localStorage.setItem(`facetproof.${name}`, value);
  } catch {
    // It is kept in memory.
  }
  return value;
}

export function sessionToken(): string {
  return recall("session") ?? remember("session", crypto.randomUUID());
}
