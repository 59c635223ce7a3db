import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Command } from "commander";
import { describe, expect, it } from "vitest";
import { COMMANDS } from "../../oracle/cli/catalogue.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { spawnCommand } from "../support/spawn.js";
import { fileWith, referenceFile, scanFile } from "../support/stone-files.js";

/** Makes any attempt to load chain or IPFS code fail. */
const BARRIER = fileWith(
  `export async function resolve(specifier, context, next) {
    const found = await next(specifier, context);
    if (/node_modules\\/.*(ethers|hardhat|ipfs|multiformats)|oracle\\/(chain|store)\\//.test(found.url)) throw new Error("barred: " + found.url);
    return found;
  }`,
  "mjs",
);
const REGISTER = fileWith(
  `import { register } from "node:module"; register(${JSON.stringify(`file://${BARRIER}`)});`,
  "mjs",
);

function helpOf(command) {
  let text = "";
  command.configureOutput({ writeOut: (part) => (text += part) }).outputHelp();
  return text;
}

describe("the command line", () => {
  it.each(Object.values(COMMANDS).flatMap(Object.keys))("shows an example in the help of %s", async (name) => {
    const command = new Command(name);
    (await import(`../../oracle/cli/commands/${name}.ts`)).define(command);
    for (const each of [command, ...command.commands]) expect(helpOf(each)).toContain(`Example:\n  facetproof ${name}`);
  });

  it("loads no chain or IPFS code for match and check", async () => {
    const stone = roundBrilliant();
    const files = [referenceFile(stone), scanFile(stone)];
    const environment = { NODE_OPTIONS: `--import ${REGISTER}` };
    expect((await spawnCommand(["history"], environment)).stderr).toContain("barred");
    // A flag before the command's name makes it start from its modules, which the barrier sees, and not its bundle.
    expect(await spawnCommand(["--json", "match", ...files], environment)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('"certified":true'),
    });
    expect(await spawnCommand(["--json", "check", ...files], environment)).toMatchObject({ status: 0 });
  });

  it("reaches, from the bundles, the code that is loaded only when needed", async () => {
    const stone = roundBrilliant();
    const files = [referenceFile(stone), fileWith(gzipSync(readFileSync(scanFile(stone))), "ply.gz")];
    const page = fileWith("", "html");
    expect(await spawnCommand(["match", ...files])).toMatchObject({ status: 0 });
    expect(await spawnCommand(["check", ...files, "--html", page])).toMatchObject({ status: 0 });
    expect(readFileSync(page, "utf8")).toContain("<script");
  });

  it.each([
    [["polish"], /unknown command/],
    [["match", "only-one.off"], /missing required argument/],
    [["match", "absent.off", "absent.ply"], /absent\.off/],
  ])("exits 2 with the cause and no stack trace for %j", async (words, cause) => {
    const { status, stderr } = await spawnCommand(words);
    expect(status).toBe(2);
    expect(stderr).toMatch(cause);
    expect(stderr).not.toMatch(/^\s+at /m);
  });
});
