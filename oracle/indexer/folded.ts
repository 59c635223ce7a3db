/** Text as a search compares it: without case, accents, spaces, dashes or characters that do not show. */
export function folded(text: string): string {
  return text
    .normalize("NFKD")
    .toUpperCase()
    .toLowerCase()
    .replaceAll("ς", "σ")
    .replace(/[\p{Mn}\p{Cc}\p{Cf}\p{Cs}\p{Pd}\s]/gu, "");
}
