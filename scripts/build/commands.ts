import { rmSync, writeFileSync } from "node:fs";
import { build, type Plugin } from "esbuild";
import { licencesOf } from "./licences.js";

const COMMANDS = ["match", "check", "inspect", "enrol"];
const FOLDER = "dist/oracle/cli/commands";

/** The explorer finds its assets from its own place in the tree, so it stays there. */
const leaveExplorer: Plugin = {
  name: "leave-explorer",
  setup: (bundler) => bundler.onResolve({ filter: /\/explorer\// }, ({ path }) => ({ path, external: true })),
};

/**
 * Replaces the commands that need no chain with bundles. They finish so quickly that loading some two hundred
 * modules, half of them zod's, would take about as long as their work.
 */
export async function bundleCommands(): Promise<void> {
  rmSync(`${FOLDER}/bundled`, { recursive: true, force: true });
  await build({
    entryPoints: COMMANDS.map((name) => `oracle/cli/commands/${name}.ts`),
    outdir: FOLDER,
    chunkNames: "bundled/[name]-[hash]",
    bundle: true,
    splitting: true,
    minifyWhitespace: true,
    minifySyntax: true,
    format: "esm",
    platform: "node",
    target: "node20",
    external: ["commander", "write-file-atomic"],
    plugins: [leaveExplorer],
    logLevel: "warning",
  });
  writeFileSync(`${FOLDER}/bundled/LICENSES.txt`, licencesOf(["zod", "flatqueue", "earcut"]));
}
