// Pieces of messages. Text from a file, the chain or another user goes through the first three, so that it stays text.

const LONGEST_EXCERPT = 40;

/** On one line, with every character that could steer a terminal or reorder a sentence spelt out. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, spelt);
}

export function quoted(text: string): string {
  return visible(JSON.stringify(text));
}

/** The start of some faulty input, in quotes. Characters of no width are spelt out too, as they may be the fault. */
export function excerpt(text: string): string {
  const start = text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}...` : text;
  return `"${visible(start).replace(/\p{Cf}/gu, spelt)}"`;
}

/** Digits in threes. `toLocaleString` would cost a command 15 ms to load its tables. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

function spelt(character: string): string {
  return `\\u${character.codePointAt(0)?.toString(16).padStart(4, "0")}`;
}
