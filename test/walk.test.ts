import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it, onTestFinished } from "vitest";
import { readScan } from "../oracle/formats/read.js";
import { checkFiles, checkPoints, enrolFile } from "../oracle/offline.js";
import { startDev } from "../oracle/service/dev.js";
import { temporaryFolder } from "./support/folder.js";
import { runInProcess } from "./support/in-process.js";

const folder = temporaryFolder();
const sample = (name) => join(folder, name);

beforeAll(() => runInProcess("samples", folder));

it.each(["README.md", "docs/walk.md"])(
  "every command in %s runs as typed, with the status that it gives",
  async (page) => {
    const data = temporaryFolder();
    onTestFinished((await startDev({ dataDir: data, threads: 1 })).stop);
    const lines = readFileSync(page, "utf8").match(/^facetproof (?!dev|samples).*/gm);
    expect(lines.length).toBeGreaterThan(4);
    for (const line of lines) {
      const [, name, ...words] = Array.from(
        line.split("#")[0].matchAll(/"([^"]*)"|\S+/g),
        ([word, quoted]) => quoted ?? word,
      );
      const inFolder = words.map((word) =>
        /^samples\/|\.html$/.test(word) ? sample(word.replace("samples/", "")) : word,
      );
      const answer = await runInProcess(
        name,
        ...inFolder,
        ...(["check", "contains"].includes(name) ? [] : ["--data", data]),
      );
      expect([line, answer.status, answer.error]).toEqual([
        line,
        Number(/# exits (\d)/.exec(line)?.[1] ?? 0),
        undefined,
      ]);
      if (name === "identify") expect(answer.matches).toHaveLength(1);
    }
  },
  400_000,
);

it("a program gets what check --json prints, from files and from points", async () => {
  const [reference, scan] = [sample("stone.stl"), sample("scan.ply")];
  const { status, messages, ...printed } = await runInProcess("check", reference, scan, "--noise", 0.003);
  const result = await checkFiles(reference, scan, { noiseMm: 0.003 });
  expect(JSON.parse(JSON.stringify(result))).toEqual(printed);
  expect(checkPoints(await enrolFile(reference), await readScan(scan), { noiseMm: 0.003 })).toEqual(result);
  await expect(checkFiles(reference, scan, { noise: 0.003 })).rejects.toThrow(/Unrecognized key: "noise"/);
});

it("samples never replaces a user's own file of the same name", async () => {
  const own = temporaryFolder();
  writeFileSync(join(own, "scan.ply"), "mine");
  expect((await runInProcess("samples", own)).error).toMatch(/scan\.ply: it is not a sample/);
  expect(readFileSync(join(own, "scan.ply"), "utf8")).toBe("mine");
});
