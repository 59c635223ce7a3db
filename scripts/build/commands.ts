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

/**
 * In the form that oracle/cli/bundle.cts calls. Code that runs from kept bytecode cannot import by itself, and ASCII is
 * read several times as fast. The bundler leaves other letters in regular expressions, where an escape means the same.
 */
function asFunction(bundle: string): string {
  const code = bundle
    .replaceAll(/\bimport\("/g, 'importModule("')
    .replaceAll(/[\u0080-\uffff]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `(function (require, module, __filename, importModule) {${code}\nreturn module.exports; })`;
}

/** Writes the whole command line again for each of the commands that oracle/cli/main.cts starts from a bundle. */
export async function bundleCommands(): Promise<void> {
  // V8 checks kept bytecode against the length of its source only, so none may outlive its bundle.
  rmSync(FOLDER, { recursive: true, force: true });
  mkdirSync(FOLDER);
  for (const name of ["match", "check", "identify"]) {
    const contents = `
      import "./plain-schemas.js";
      import * as command from "./commands/${name}.js";
      import { runProgram } from "./program.js";
      export const run = (version) => runProgram(version, async () => command);`;
    const { outputFiles } = await build({
      stdin: { contents, resolveDir: "oracle/cli" },
      write: false,
      bundle: true,
      minifyWhitespace: true,
      minifySyntax: true,
      legalComments: "none",
      format: "cjs",
      platform: "node",
      target: "node20",
      external: ["write-file-atomic", "fflate", "saxes", ...NATIVE_OR_RARE],
      plugins: [leaveExplorer],
      define: { "import.meta.url": "__filename" },
      logLevel: "warning",
    });
    writeFileSync(`${FOLDER}/${name}.cjs`, asFunction(outputFiles[0].text));
    execFileSync(process.execPath, ["dist/scripts/build/bytecode.js", name], { stdio: ["ignore", "ignore", "pipe"] });
  }
  writeFileSync(`${FOLDER}/LICENSES.txt`, licencesOf([...BUNDLED, ...BUNDLED_FOR_CHAIN]));
}
