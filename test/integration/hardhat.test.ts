import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { type Dev, startDev } from "../../oracle/service/dev.js";
import { simulatedFiles } from "../../scripts/hardhat/simulated-files.js";

const checkout = fileURLToPath(new URL("../..", import.meta.url));
// A copy of the project, so that a developer's own deployments/ is left alone.
const project = mkdtempSync(join(tmpdir(), "facetproof-project-"));
const data = join(project, ".facetproof");

let dev: Dev;
beforeAll(async () => {
  for (const name of ["package.json", "tsconfig.json", "hardhat.config.ts", "scripts"]) {
    cpSync(join(checkout, name), join(project, name), { recursive: true });
  }
  for (const name of ["node_modules", "dist"]) symlinkSync(join(checkout, name), join(project, name));
  dev = await startDev({ dataDir: data, threads: 1 });
});

afterAll(async () => {
  await dev?.stop();
  rmSync(project, { recursive: true, force: true });
});

function hardhat(words: string[], { cwd = project, ...settings } = {}) {
  const program = join(checkout, "node_modules", "hardhat", "internal", "cli", "cli.js");
  const env = { ...process.env, CI: "true", NO_COLOR: "1", LOCALHOST_RPC: dev.deployment.rpc, ...settings };
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(process.execPath, [program, ...words], { cwd, env }, (error, stdout, stderr) =>
      resolve({ status: error === null ? 0 : error.code, stdout, stderr }),
    );
  });
}

const script = (name, ...words) => hardhat(["run", "--no-compile", `scripts/${name}.ts`, ...words]);

async function task(...words) {
  const { status, stdout, stderr } = await hardhat(["facetproof", ...words, "--json"]);
  return status === 2 ? { status, stderr } : { status, ...JSON.parse(stdout) };
}

describe("hardhat", () => {
  // One test is enough here: npm test runs them all.
  it("runs the contract tests that it is asked for", async () => {
    const words = ["test", "--no-compile", "test/contracts/directory.test.ts", "--grep", "cannot renounce"];
    expect(await hardhat(words, { cwd: checkout })).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Tests +1 passed/),
    });
  });

  it("deploys on its own network, and keeps no record of that", async () => {
    expect(await script("deploy")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/Deployed the registry at 0x/),
    });
    expect(existsSync(join(project, "deployments"))).toBe(false);
  });

  it("registers, verifies and reads history on dev, with the command line's exit statuses", async () => {
    const { stone, scan } = simulatedFiles();
    const { id } = await task("register", stone, "--label", "Lot 7", "--as", "miner");
    expect(await task("verify", `${id}`, scan, "--as", "miner")).toMatchObject({ status: 0, outcome: "accepted" });
    expect(await task("history", `${id}`)).toMatchObject({
      stones: [{ label: "Lot 7" }],
      verifications: [{ outcome: "accepted" }],
    });
  });

  it("runs the end-to-end script", async () => {
    expect(await script("end-to-end")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/accepted[\s\S]*taken by Dev dealer/),
    });
  });

  it("deploys on localhost, where the tasks then find the new registry", async () => {
    expect(await script("deploy", "--network", "localhost")).toMatchObject({ status: 0 });
    expect(await task("history", "1", "--network", "localhost")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("no stone 1"),
    });
  });
});
