#!/usr/bin/env node
// The entry point. It is CommonJS so that `match` and `check` can start without Node's loader of ES modules, from
// one bundle each (see scripts/build/commands.ts): loading them module by module takes longer than their work.

const BUNDLED = ["match", "check"];

const { version }: { version: string } = require("../../../package.json");
const [, , firstWord] = process.argv;

if (BUNDLED.includes(firstWord)) {
  require(`./bundles/${firstWord}.cjs`).run(version);
} else {
  import("./program.js").then(({ runProgram }) => runProgram(version, (name) => import(`./commands/${name}.js`)));
}
