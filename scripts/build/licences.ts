import { readdirSync, readFileSync } from "node:fs";

/** The notices that must travel with a bundle of these packages. */
export function licencesOf(packages: readonly string[]): string {
  const texts = packages.map((name) => {
    const file = readdirSync(`node_modules/${name}`).find((each) => /^license/i.test(each)) ?? "LICENSE";
    return `${name}\n\n${readFileSync(`node_modules/${name}/${file}`, "utf8").trim()}`;
  });
  return texts.join("\n\n\n");
}
