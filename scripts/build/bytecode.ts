// Runs one simulated match, and keeps the bytecode that V8 compiled for it. It takes over the process's arguments
// and output, so the build runs it as a process of its own.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import loadBundle from "../../oracle/cli/bundle.cjs";
import { planesText, plyBytes } from "../../oracle/formats/write.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { simulateScan } from "../../oracle/simulation/scan.js";

const folder = mkdtempSync(join(tmpdir(), "facetproof-build-"));
const [reference, scan] = [join(folder, "reference.json"), join(folder, "scan.ply")];
const stone = roundBrilliant();
writeFileSync(reference, planesText(stone));
writeFileSync(scan, plyBytes(simulateScan(stone, seededRandom(1), { count: 5000, noiseMm: 0.002 })));
process.argv.splice(2, Infinity, "match", reference, scan, "--json");

const bundle = loadBundle("match");
await bundle.run("");
bundle.keepBytecode();
rmSync(folder, { recursive: true });
