import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { planesText, plyBytes } from "../../oracle/formats/write.js";
import { seededRandom } from "../../oracle/geometry/random.js";
import type { Polytope } from "../../oracle/geometry/types.js";
import { randomPose, simulateScan } from "../../oracle/simulation/scan.js";
import { temporaryFolder } from "./folder.js";

const folder = temporaryFolder();
let files = 0;

export function fileWith(content: string | Uint8Array, extension: string): string {
  const path = join(folder, `${++files}.${extension}`);
  writeFileSync(path, content);
  return path;
}

export function referenceFile(stone: Polytope): string {
  return fileWith(planesText(stone), "json");
}

/** A simulated scan that differs from every other. */
export function scanFile(stone: Polytope, count = 2500): string {
  const random = seededRandom(files);
  return fileWith(plyBytes(simulateScan(stone, random, { count, noiseMm: 0.001, pose: randomPose(random, 3) })), "ply");
}
