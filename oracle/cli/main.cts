#!/usr/bin/env node
// The entry point. It is CommonJS so that `match`, `check` and `identify` can start without Node's loader of ES modules, from
// one bundle each (see scripts/build/commands.ts): loading them module by module takes longer than their work.

import loadBundle = require("./bundle.cjs");
import tuneForShortRun = require("./short-run.cjs");

const { version }: { version: string } = require("../../../package.json");
const [, , firstWord] = process.argv;

function runBundle({ run }: { run(version: string): Promise<void> }): void {
  tuneForShortRun();
  run(version).then(exitOnceWritten);
}

/** Left to itself, Node would wait for its compiler to finish optimising code that will never run again. */
function exitOnceWritten(): void {
  process.stdout.write("", () => process.stderr.write("", () => process.exit()));
}

if (firstWord === "match") {
  runBundle(loadBundle("match"));
} else if (firstWord === "check" || firstWord === "identify") {
  // They may import the explorer or a store, which only a bundle that Node loads itself can do.
  runBundle(require(`./bundles/${firstWord}.cjs`));
} else {
  import("./program.js").then(({ runProgram }) => runProgram(version, (name) => import(`./commands/${name}.js`)));
}
