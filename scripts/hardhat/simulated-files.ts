import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const POINTS = 20_000;
const NOISE_MM = 0.002;

/** A new simulated crystal with some 40 faces, and a noisy scan of it, in files that last as long as the process. */
export function simulatedFiles(): { stone: string; scan: string } {
  const normals = spreadDirections(40);
  const offsets = normals.map(() => 3 + 0.3 * Math.random());
  const points = spreadDirections(POINTS).map((ray) => {
    const facing = normals.map((normal) => normal[0] * ray[0] + normal[1] * ray[1] + normal[2] * ray[2]);
    const reach = 1 / Math.max(...facing.map((cosine, face) => cosine / offsets[face]));
    return ray.map((part) => part * reach + NOISE_MM * (Math.random() - Math.random()));
  });
  const folder = mkdtempSync(join(tmpdir(), "facetproof-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  const files = { stone: join(folder, "stone.json"), scan: join(folder, "scan.json") };
  writeFileSync(files.stone, JSON.stringify({ normals, offsets }));
  writeFileSync(files.scan, JSON.stringify({ points }));
  return files;
}

/** Evenly over the sphere, along a spiral. */
function spreadDirections(count: number): number[][] {
  return Array.from({ length: count }, (_, place) => {
    const z = 1 - (2 * place + 1) / count;
    const [radius, angle] = [Math.sqrt(1 - z * z), Math.PI * (3 - Math.sqrt(5)) * place];
    return [radius * Math.cos(angle), radius * Math.sin(angle), z];
  });
}
