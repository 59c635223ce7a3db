#!/usr/bin/env node
// The entry point. It is CommonJS so that `match`, `check` and `identify` can start without Node's loader of ES modules, from
// one bundle each (see scripts/build/commands.ts): loading them module by module takes longer than their work.

import loadBundle = require("./bundle.cjs");
import tuneForShortRun = require("./short-run.cjs");

const { version }: { version: string } = require("../../../package.json");
const [, , firstWord] = process.argv;

/** Left to itself, Node would wait for its compiler to finish optimising code that will never run again. */
function exitOnceWritten(): void {
  process.stdout.write("", () => process.stderr.write("", () => process.exit()));
}

if (["match", "check", "identify"].includes(firstWord)) {
  const { run } = loadBundle(firstWord);
  tuneForShortRun();
  run(version).then(exitOnceWritten);
} else {
  import("./program.js").then(({ runProgram }) => runProgram(version, (name) => import(`./commands/${name}.js`)));
}
