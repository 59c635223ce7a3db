// The entry point `facetproof/verdict`: all that can be told from files or points alone. It loads no chain code.
export type { Calibration } from "./calibration/calibrate.js";
export type { Profile } from "./calibration/profile.js";
export { FacetproofError, InputError } from "./errors.js";
export type { Outcome } from "./evidence/report.js";
export { pointSetOf } from "./geometry/points.js";
export type { Mesh, PointSet, Polytope } from "./geometry/types.js";
export { loadReference as enrolFile } from "./loading/load-reference.js";
export type { Reference } from "./loading/reference-of.js";
export { calibrateFiles } from "./offline/calibrate-files.js";
export { type CheckOptions, type CheckResult, checkFiles, checkPoints, enrolPoints } from "./offline/check.js";
export { type ContainsOptions, type ContainsResult, contains } from "./offline/contains.js";
export { containsFiles } from "./offline/contains-files.js";
export { type Identification, identifyFiles, identifyPoints } from "./offline/identify.js";
