import { readFile } from "node:fs/promises";
import { builtFile } from "../service/built-file.js";

/** What every form of the page forbids. Each adds the one script and the one style sheet that it needs. */
export const BASE_POLICY = "default-src 'none'; font-src data:; img-src data:; base-uri 'none'; form-action 'none'";

const ICON_SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 28 24"><path d="M7 2h14l6 7l-13 14l-13-14z" fill="#1e5ca8"/></svg>';

/** `head` and `tail` are markup. Nothing that a user typed may go into them unescaped. */
export function htmlDocument(head: string, tail: string): string {
  return `<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
${head}
<title>Facetproof</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(ICON_SVG)}">
</head>
<body>
<noscript>This page draws the stone with JavaScript, which is turned off.</noscript>
<div id="page"></div>
${tail}
</body>
</html>
`;
}

export function readAsset(name: "page.js" | "page.css"): Promise<string> {
  return readFile(builtFile(`oracle/explorer/assets/${name}`), "utf8");
}
