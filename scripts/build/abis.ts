import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import * as z from "zod";

const CONTRACTS = [
  "Registry",
  "Directory",
  "Committee",
  "Custody",
  "Provenance",
  "Disputes",
  "Appeals",
  "interfaces/IVerdicts",
];

const artifactSchema = z.object({ abi: z.array(z.unknown()) });

/** Writes what the package exports as `facetproof/abi/NAME.json`. */
export function writeAbis(): void {
  mkdirSync("dist/abi", { recursive: true });
  for (const contract of CONTRACTS) {
    const name = basename(contract);
    const artifact = readFileSync(`artifacts/contracts/${contract}.sol/${name}.json`, "utf8");
    writeFileSync(`dist/abi/${name}.json`, JSON.stringify(artifactSchema.parse(JSON.parse(artifact)).abi, null, 2));
  }
}
