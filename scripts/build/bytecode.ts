// Runs one bundled command on a simulated stone, and keeps the bytecode that V8 compiled for it. It takes over the process's arguments
// and output, so the build runs it as a process of its own.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import loadBundle from "../../oracle/cli/bundle.cjs";
import { planesText, plyBytes } from "../../oracle/formats/write.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import { roundBrilliant } from "../../oracle/simulation/cuts.js";
import { simulateScan } from "../../oracle/simulation/scan.js";

const folder = mkdtempSync(join(tmpdir(), "facetproof-build-"));
const stones = join(folder, "stones");
const [reference, scan] = [join(stones, "reference.json"), join(folder, "scan.ply")];
mkdirSync(stones);
const stone = roundBrilliant();
writeFileSync(reference, planesText(stone));
writeFileSync(scan, plyBytes(simulateScan(stone, seededRandom(1), { count: 30_000, noiseMm: 0.002 })));
const [, , name] = process.argv;
process.argv.splice(3, Infinity, ...(name === "identify" ? [scan, "--among", stones] : [reference, scan]), "--json");

const bundle = loadBundle(name);
await bundle.run("");
bundle.keepBytecode();
rmSync(folder, { recursive: true });
