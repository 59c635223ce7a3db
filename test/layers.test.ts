import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { describe, expect, it } from "vitest";

/** A folder imports only from those before it. */
const LAYERS = [
  "errors",
  "text",
  "geometry",
  "kernel",
  "matcher",
  "simulation",
  "formats",
  "evidence",
  "verdict",
  "enrolment",
  "calibration",
  "containment",
  "lookup",
  "wording",
  "loading",
  "offline",
  "store",
  "chain",
  "settings",
  "local",
  "indexer",
  "actor",
  "service",
  "audit",
  "explorer",
  "cli",
  "index",
  "client",
];

const sources = readdirSync("oracle", { recursive: true })
  .map((path) => join("oracle", path))
  .filter((path) => /\.tsx?$/.test(path) && !path.includes("generated"));

function rankOf(path) {
  return LAYERS.indexOf(relative("oracle", path).split(sep)[0].replace(/\..*/, ""));
}

function importsOf(path) {
  const found = readFileSync(path, "utf8").matchAll(/(?:from |import\(|import )"(\.[^"]+)"/g);
  return Array.from(found, ([, target]) => join(dirname(path), target));
}

/** The files that a file needs, itself included. */
function closureOf(path, seen = new Set()) {
  if (seen.has(path) || !sources.includes(path)) return seen;
  seen.add(path);
  for (const target of importsOf(path)) closureOf(target.replace(/\.js$/, ".ts"), seen);
  return seen;
}

describe("the source tree", () => {
  it("imports in one direction only", () => {
    expect(sources.filter((path) => rankOf(path) < 0)).toEqual([]);
    const upward = sources.flatMap((path) =>
      importsOf(path)
        .filter((target) => rankOf(target) < 0 || rankOf(target) > rankOf(path))
        .map((target) => `${path} -> ${target}`),
    );
    expect(upward).toEqual([]);
  });

  it("keeps the contracts' client apart from files, keys and the verdict", () => {
    const folders = sources
      .filter((path) => LAYERS[rankOf(path)] === "chain")
      .flatMap(importsOf)
      .map((target) => LAYERS[rankOf(target)]);
    expect([...new Set(folders)].sort()).toEqual(["chain", "errors", "evidence", "store", "text"]);
  });

  it("keeps chain code out of the entry point for verdicts", () => {
    const files = [...closureOf(join("oracle", "offline.ts"))];
    expect(files).toContain(join("oracle", "verdict", "assess.ts"));
    expect(files.filter((path) => /from "(ethers|hardhat|ipfs)/.test(readFileSync(path, "utf8")))).toEqual([]);
  });

  it("computes a report with no arithmetic that differs between Node builds", () => {
    const inexact = /Math\.(a?sinh?|a?cosh?|a?tanh?|atan2|expm?1?|log\w*|pow|hypot|cbrt|random)\b|[\w)\]] \*\* /;
    const files = [...closureOf(join("oracle", "verdict", "assess.ts"))];
    expect(files).toContain(join("oracle", "matcher", "search", "relaxation.ts"));
    // A power of two, or of whole BigInts, is exact everywhere.
    const codeOf = (path) =>
      readFileSync(path, "utf8")
        .replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, "")
        .replace(/\b(2|\d+n) \*\* /g, "");
    expect(files.filter((path) => inexact.test(codeOf(path)))).toEqual([]);
  });
});
