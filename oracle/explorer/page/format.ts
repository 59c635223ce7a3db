const LOCALE = "en-GB";

export function count(value: number): string {
  return value.toLocaleString(LOCALE);
}

export function carats(value: number): string {
  return `${value.toFixed(2)} ct`;
}

export function signed(value: number, digits: number): string {
  const size = Math.abs(value).toFixed(digits);
  if (Number(size) === 0) return size;
  return `${value < 0 ? "−" : "+"}${size}`;
}

export function signedUm(value: number): string {
  return `${signed(value, Math.abs(value) < 100 ? 1 : 0)}\u00a0µm`;
}

/** In the reader's own zone, which it names. */
export function moment(time: string): string {
  const date = { day: "numeric", month: "short", year: "numeric" } as const;
  return new Date(time).toLocaleString(LOCALE, { ...date, hour: "2-digit", minute: "2-digit", timeZoneName: "short" });
}
