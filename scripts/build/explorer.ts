import { build } from "esbuild";
import { licencesOf } from "./licences.js";

/** The page travels alone as the file that `check --html` writes, so it carries the licences of what it holds. */
function notices(...packages: string[]): string {
  return `/*!\n${licencesOf(packages).replaceAll("*/", "* /")}\n*/`;
}

/** Bundles the explorer's page, with its libraries and its typeface, into one script and one style sheet. */
export async function bundleExplorer(): Promise<void> {
  await build({
    entryPoints: [
      { in: "oracle/explorer/page/main.tsx", out: "page" },
      { in: "oracle/explorer/page/styles/page.css", out: "page" },
    ],
    outdir: "dist/oracle/explorer/assets",
    bundle: true,
    minify: true,
    format: "iife",
    target: ["chrome111", "firefox121", "safari16.4"],
    jsx: "automatic",
    jsxImportSource: "preact",
    loader: { ".woff2": "dataurl" },
    legalComments: "none",
    footer: { js: notices("three", "preact", "uqr"), css: notices("@fontsource-variable/newsreader") },
    logLevel: "warning",
  });
}
