import type { OnProgress } from "../indexer/signatures.js";
import { grouped } from "../text.js";
import { printMessage } from "./output.js";

const PROGRESS_MS = 3000;

/** Says nothing unless the index takes a while to build. */
export function indexProgress(): OnProgress {
  let printedAt = performance.now();
  return (done, total) => {
    if (done === total || performance.now() - printedAt < PROGRESS_MS) return;
    printedAt = performance.now();
    printMessage(`Indexed ${grouped(done)} of ${grouped(total)} new stones.`);
  };
}
