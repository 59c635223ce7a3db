import { readFileSync } from "node:fs";

/** The notices that must travel with a bundle of these packages. */
export function licencesOf(packages: readonly string[]): string {
  const texts = packages.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8").trim()}`);
  return texts.join("\n\n\n");
}
