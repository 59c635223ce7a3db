import fs = require("node:fs");
import path = require("node:path");
import url = require("node:url");
import vm = require("node:vm");

/** The whole command line with one command in it, as scripts/build/commands.ts writes it. */
interface Bundle {
  run(version: string): Promise<void>;
}

/**
 * Loads a bundle with the bytecode that the build kept for it. V8 ignores bytecode from another version of itself,
 * and compiles the source instead.
 */
function loadBundle(name: string): Bundle & { keepBytecode(): void } {
  const filename = path.join(__dirname, "bundles", `${name}.cjs`);
  const bytecodePath = `${filename}.bytecode`;
  const cachedData = fs.existsSync(bytecodePath) ? fs.readFileSync(bytecodePath) : undefined;
  const source = `(function (require, module, __filename, importModule) {${fs.readFileSync(filename, "utf8")}\nreturn module.exports; })`;
  const script = new vm.Script(source, { filename, cachedData });
  const importModule = (specifier: string) =>
    import(specifier.startsWith(".") ? new URL(specifier, url.pathToFileURL(filename)).href : specifier);
  const { run }: Bundle = script.runInThisContext()(require, {}, filename, importModule);
  return { run, keepBytecode: () => fs.writeFileSync(bytecodePath, script.createCachedData()) };
}

export = loadBundle;
