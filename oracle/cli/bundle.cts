import fs = require("node:fs");
import path = require("node:path");
import url = require("node:url");
import vm = require("node:vm");

/** The whole command line with one command in it, as scripts/build/commands.ts writes it. */
interface Bundle {
  run(version: string): Promise<void>;
}

/** The bundles import these by name, and most runs never call them. */
const RARELY_USED = ["node:crypto", "node:child_process"];

/**
 * Loads a bundle with the bytecode that the build kept for it. V8 ignores bytecode from another version of itself,
 * and compiles the source instead.
 */
function loadBundle(name: string): Bundle & { keepBytecode(): void } {
  const filename = path.join(__dirname, "bundles", `${name}.cjs`);
  const bytecodePath = `${filename}.bytecode`;
  const cachedData = fs.existsSync(bytecodePath) ? fs.readFileSync(bytecodePath) : undefined;
  const script = new vm.Script(fs.readFileSync(filename, "latin1"), { filename, cachedData });
  const importModule = (specifier: string) =>
    import(specifier.startsWith(".") ? new URL(specifier, url.pathToFileURL(filename)).href : specifier);
  const { run }: Bundle = script.runInThisContext()(requireWhenUsed, {}, filename, importModule);
  return { run, keepBytecode: () => fs.writeFileSync(bytecodePath, script.createCachedData()) };
}

function requireWhenUsed(id: string): unknown {
  return RARELY_USED.includes(id) ? new Proxy({}, { get: (_, name) => require(id)[name] }) : require(id);
}

export = loadBundle;
