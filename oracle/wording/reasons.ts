import { type ReasonName, reasonNames } from "../evidence/report.js";

const WORDS: Readonly<Record<ReasonName, string>> = {
  shape: "the shape differs",
  size: "the size differs",
  facets: "facets have moved",
  chip: "material is missing in one place",
  mirror: "its mirror image fits",
  hollows: "the hollows differ",
  coverage: "part of the surface was not scanned",
  sparse: "the scan has too few points",
  noise: "the scan is noisier than the policy allows",
  strays: "the scan has too much dust",
  instrument: "the difference could be the scanner's",
  resolution: "a twin could agree as well",
  scanMissing: "the scan could not be fetched",
  scanAltered: "the stored scan is not the one submitted",
  scanMalformed: "the scan could not be read",
  referenceMissing: "the reference could not be fetched",
  referenceAltered: "the stored reference is not the one registered",
  referenceMalformed: "the reference could not be read",
};

/** A short phrase for each reason of a report, for when its evidence is not at hand. */
export function reasonsInWords(reasons: number): string[] {
  return reasonNames(reasons).map((name) => WORDS[name]);
}
