/** A stranger's text on one line, with every character that could steer a terminal or reorder a sentence spelt out. */
export function visible(text: string): string {
  const spell = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return text.replace(/[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu, spell);
}
