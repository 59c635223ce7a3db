import { createHash } from "node:crypto";
import { saveFile } from "../formats/write.js";
import { BASE_POLICY, htmlDocument, readAsset } from "./document.js";
import type { NestFile, ReportFile } from "./model.js";

/** Writes the explorer's page, with what it is to show, as a single HTML file that can load nothing else. */
export async function writePageFile(path: string, content: ReportFile | NestFile): Promise<void> {
  const [script, style] = await Promise.all([readAsset("page.js"), readAsset("page.css")]);
  const policy = `${BASE_POLICY}; script-src ${hashSource(script)}; style-src ${hashSource(style)}`;
  // With no "<" left in it, a file's name cannot close the element that holds it.
  const data = JSON.stringify(content).replaceAll("<", "\\u003c");
  const head = `<meta http-equiv="Content-Security-Policy" content="${policy}">\n<style>${style}</style>`;
  const tail = `<script type="application/json" id="report">${data}</script>\n<script>${script}</script>`;
  await saveFile(path, htmlDocument(head, tail));
}

/** A browser hashes the text after it has turned every line ending into a line feed. */
function hashSource(text: string): string {
  return `'sha256-${createHash("sha256").update(text.replace(/\r\n?/g, "\n")).digest("base64")}'`;
}
