const UG_PER_CARAT = 200_000;

export function timeText(seconds: number | bigint): string {
  return `${new Date(Number(seconds) * 1000).toISOString().slice(0, 19).replace("T", " ")} UTC`;
}

export function caratText(weightUg: number | bigint): string {
  return `${(Number(weightUg) / UG_PER_CARAT).toFixed(3)} ct`;
}

/** A stranger's text on one line, with every character that could steer a terminal or reorder the line spelt out. */
export function quoted(text: string): string {
  const spell = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, spell);
}
