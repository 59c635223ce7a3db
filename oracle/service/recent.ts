/** Sets an entry as the newest of a map, and lets the oldest go so that at most `most` remain. */
export function keepRecent<Value>(entries: Map<string, Value>, key: string, value: Value, most: number): void {
  entries.delete(key);
  entries.set(key, value);
  for (const oldest of [...entries.keys()].slice(0, -most)) entries.delete(oldest);
}
