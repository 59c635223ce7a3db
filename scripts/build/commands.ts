import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { build, type Plugin } from "esbuild";
import { licencesOf } from "./licences.js";

const FOLDER = "dist/oracle/cli/bundles";
const NATIVE_OR_RARE = ["libsql", "ws", "ipfs-http-client", "ipfs-unixfs-*"];
const BUNDLED = ["commander", "zod", "flatqueue", "earcut"];
const BUNDLED_FOR_CHAIN = [
  "ethers",
  "@noble/hashes",
  "@noble/curves",
  "@adraffy/ens-normalize",
  "aes-js",
  "multiformats",
  "p-limit",
  "yocto-queue",
];

/** The explorer finds its assets from its own place in the tree, so it stays there. */
const leaveExplorer: Plugin = {
  name: "leave-explorer",
  setup: (bundler) => bundler.onResolve({ filter: /\/explorer\// }, ({ path }) => ({ path, external: true })),
};

/** Writes the whole command line again for each of the commands that oracle/cli/main.cts starts from a bundle. */
export async function bundleCommands(): Promise<void> {
  // V8 checks kept bytecode against the length of its source only, so none may outlive its bundle.
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER);
  for (const name of ["match", "check", "identify"]) {
    const contents = `
      import * as command from "./commands/${name}.js";
      import { runProgram } from "./program.js";
      export const run = (version) => runProgram(version, async () => command);`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: "oracle/cli" },
      write: false,
      bundle: true,
      minifyWhitespace: true,
      minifySyntax: true,
      format: "cjs",
      platform: "node",
      target: "node20",
      external: ["write-file-atomic", "fflate", "saxes", ...NATIVE_OR_RARE],
      plugins: [leaveExplorer],
      define: { "import.meta.url": "__filename" },
      logLevel: "warning",
    });
    // Code that runs from kept bytecode cannot import, so oracle/cli/bundle.cts does that for it.
    writeFileSync(`${FOLDER}/${name}.cjs`, outputFiles[0].text.replaceAll(/\bimport\("/g, 'importModule("'));
    execFileSync(process.execPath, ["dist/scripts/build/bytecode.js", name], { stdio: ["ignore", "ignore", "pipe"] });
  }
  writeFileSync(`${FOLDER}/LICENSES.txt`, licencesOf([...BUNDLED, ...BUNDLED_FOR_CHAIN]));
}
