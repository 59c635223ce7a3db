import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";

const checkout = fileURLToPath(new URL("../..", import.meta.url));
const project = mkdtempSync(join(tmpdir(), "facetproof-user-"));

const PROGRAM = `
import { pointSetOf, polytopeFromPoints, search, type SearchResult } from "facetproof";
import { connectReadOnly, type ReadClient } from "facetproof/client";
import { checkFiles } from "facetproof/verdict";
import abi from "facetproof/abi/IVerdicts.json" with { type: "json" };

const corners = pointSetOf([[0, 0], [4, 0], [0, 3]]);
const scan = pointSetOf([[0, 0], [2, 0.1], [4, 0], [2, 1.5], [0, 3], [0.1, 1]]);
const match: SearchResult = search(polytopeFromPoints(corners), scan);
const connect: (options: never) => Promise<ReadClient> = connectReadOnly;
const refusal = await checkFiles("none.stl", "none.ply").then(({ outcome }) => outcome, (error: Error) => error.name);
const solidity = import.meta.resolve("facetproof/contracts/interfaces/IVerdicts.sol");
console.log(JSON.stringify({ certified: match.certified, connect: typeof connect, refusal, entries: abi.length, solidity }));
`;

function run(file, ...words) {
  return execFileSync(file, words, { cwd: project, encoding: "utf8", stdio: "pipe" });
}

beforeAll(() => {
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  const tarball = run("npm", "pack", "--ignore-scripts", "--silent", checkout).trim().split("\n").at(-1);
  run("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", `./${tarball}`);
}, 400_000);

afterAll(() => rmSync(project, { recursive: true, force: true }));

describe("the package, installed outside the checkout", () => {
  it("runs the demo", () => {
    expect(run("npx", "--no", "facetproof", "demo")).toMatch(/overturned/);
  }, 200_000);

  it("gives a strict TypeScript program the matcher, the client, the ABI and the Solidity interface", () => {
    writeFileSync(join(project, "program.ts"), PROGRAM);
    const flags = ["--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2023", "--resolveJsonModule"];
    run(join(checkout, "node_modules", ".bin", "tsc"), ...flags, "program.ts");
    const answer = JSON.parse(run(process.execPath, "program.js"));
    expect(answer).toMatchObject({ certified: true, connect: "function", refusal: "InputError" });
    expect(answer.entries).toBeGreaterThan(0);
    expect(run("cat", fileURLToPath(answer.solidity))).toContain("interface IVerdicts");
  });
});
